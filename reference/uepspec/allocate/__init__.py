"""How much protection each byte gets: expected quality, and every optimiser."""
