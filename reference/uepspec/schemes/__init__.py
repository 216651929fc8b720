"""Pictures to packets and back, one module for each family of schemes."""
