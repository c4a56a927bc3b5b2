"""From region to region: goals, failures, closed moves and the keep-out mask."""
