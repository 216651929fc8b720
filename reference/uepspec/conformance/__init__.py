"""The oracle: operations, golden vectors, and a runner that judges an implementation."""
