"""Reads users' files into checked values that keep their file and line for error messages."""
