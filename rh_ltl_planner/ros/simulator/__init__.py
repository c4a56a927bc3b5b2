"""The simulated robot and rewards as nodes, and the demo that runs them."""
