"""Tools for working on uepspec: the benchmark, the mutation run, and adapters for the oracle."""
