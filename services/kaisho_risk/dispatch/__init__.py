"""Instructions on their way to matching, and the requests that wait for its answers."""
