"""Running a task, and reading the battery."""
