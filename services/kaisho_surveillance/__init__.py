"""Alerts, cases, market-maker scores and regulatory records."""
