"""The pots, which value a move by the rewards that it may collect, and their searches."""
