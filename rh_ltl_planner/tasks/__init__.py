"""What a robot can do besides moving: its tasks, their modes, and its battery."""
