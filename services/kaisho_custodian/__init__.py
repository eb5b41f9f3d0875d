"""A stand-in for an outside custodian, for trials and tests. It holds nothing of value."""
