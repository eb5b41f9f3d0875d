"""Records for a regulator. They are read from the logs of risk and matching, and nothing is copied for them."""
