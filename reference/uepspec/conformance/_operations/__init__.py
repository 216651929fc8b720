"""The operations, one module for each topic. Every module here is part of the one table."""
