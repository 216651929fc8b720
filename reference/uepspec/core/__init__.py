"""What every layer shares: errors, limits, pictures, quality, profiles, bits and randomness."""
