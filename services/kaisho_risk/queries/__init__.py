"""Queries that read across the rest of risk."""
