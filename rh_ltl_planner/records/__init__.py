"""The files that a run leaves behind: traces and saved progress."""
