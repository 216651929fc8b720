"""Plants small faults in rows 1 to 4 of the package, and counts those that the vectors catch."""
