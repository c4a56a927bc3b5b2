"""What is computed in each region: Algorithm 2, with the survey deadline as a layer over it."""
