"""Scenario files: a list of steps on one venue, each with its expected result."""
