"""Scenario files: short stories on one venue, with what should happen."""
