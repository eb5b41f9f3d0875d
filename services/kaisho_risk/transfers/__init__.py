"""Deposits, withdrawals, conversions, spot accounts, and members in outside custody."""
