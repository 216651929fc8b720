"""Multiple descriptions: the split, ORB-ST, and the concealment of what is lost."""
