"""The read-only web console: a client of the public API and feed, like any other."""
