"""Simulated traders, who make a market on any venue through its public API."""
