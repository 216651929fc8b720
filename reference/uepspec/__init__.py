"""The executable specification of image transmission over lossy packet networks."""
