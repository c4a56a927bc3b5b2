"""Poses, rewards, navigation results and time in; goals out. No I/O and no clock."""
