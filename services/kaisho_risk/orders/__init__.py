"""From a client's instruction to matching and back."""
