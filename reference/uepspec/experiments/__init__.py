"""Simulation, and the papers' experiments."""
