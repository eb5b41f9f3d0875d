"""Builds risk from a rulebook. Only this package knows every mechanism; start at `risk.py`."""
