"""The checks that an order must pass before it goes to matching."""
