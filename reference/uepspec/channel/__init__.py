"""What the network does to packets: loss models, traces and feedback."""
