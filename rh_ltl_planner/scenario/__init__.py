"""Scenario files, read into checked and typed settings."""
