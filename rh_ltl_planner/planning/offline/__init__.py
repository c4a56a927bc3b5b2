"""What is computed once for a map and a mission: the product, Algorithm 1 and the guides."""
