"""Receding-horizon planning under a temporal-logic mission."""
