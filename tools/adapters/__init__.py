"""Other people's libraries behind the oracle's protocol: checks of our vectors, and examples."""
