"""Withdrawals, conversions, spot accounts, and members in outside custody."""
