"""Files and sockets: pictures, profiles, traces, packets, and the built-in sample."""
