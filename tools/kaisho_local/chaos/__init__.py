"""The chaos test: faults in a throwaway venue's real processes, while a client trades on it."""
