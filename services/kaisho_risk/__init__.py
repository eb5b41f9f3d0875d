"""Accounts, holds, positions and margin: the only place that decides that money may move."""
