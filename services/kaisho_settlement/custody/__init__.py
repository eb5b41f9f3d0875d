"""Settling with an external custodian: settlement amounts become instructions, which a client sends to it."""
