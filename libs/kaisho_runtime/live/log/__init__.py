"""A service's log in JetStream: its layout, and appending to it and reading it."""
