"""A client's instruction, from its request to its response."""
