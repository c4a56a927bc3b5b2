"""The study behind docs/tuning.md."""
