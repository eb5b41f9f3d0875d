"""Electing a leader, and what the leader does: commands, queries and upgrades."""
