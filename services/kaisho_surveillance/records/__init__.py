"""Records for a regulator, worked out from the logs of risk and matching."""
