"""The product, Algorithm 1 and Algorithm 2 of Svoreňová et al."""
