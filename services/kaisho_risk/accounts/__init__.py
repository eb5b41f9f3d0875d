"""Accounts, with their balances, orders and positions."""
