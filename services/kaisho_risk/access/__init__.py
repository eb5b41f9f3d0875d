"""API keys, and the log of what operators did with theirs."""
