"""Speed, each line beside its baseline in the same run: scripts/benchmark."""
