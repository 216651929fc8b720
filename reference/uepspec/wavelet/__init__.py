"""The wavelet transform by lifting, and the geometry of its subbands."""
