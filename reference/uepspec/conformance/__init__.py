"""The oracle: operations, their golden vectors, and a runner that judges any implementation."""
