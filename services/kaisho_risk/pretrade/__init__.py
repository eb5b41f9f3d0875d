"""Checks of an order against the account's other orders, its position and the index."""
