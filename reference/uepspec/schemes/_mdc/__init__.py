"""The parts of the `mdc` scheme: its format, its sender, its receiver and its forecast."""
