"""The real path against the mission: poses, visits, violations, and what is saved."""
