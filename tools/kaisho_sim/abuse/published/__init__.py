"""Patterns from published enforcement cases, and honest conduct that resembles them, in markets of every kind."""
