"""Assessing accounts, and closing the positions of those that fail."""
