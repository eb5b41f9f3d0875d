"""The operator's powers over accounts and products."""
