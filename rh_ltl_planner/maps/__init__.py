"""Partitioned maps: regions, the moves between them, and where they lie."""
