"""Simulated rewards and robots, runs and their statistics."""
