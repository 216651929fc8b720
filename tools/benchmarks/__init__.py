"""The lines of the benchmark: each module here is a topic, with a function `lines()`."""
