"""Settling with an outside custodian: amounts become instructions, which a courier carries."""
