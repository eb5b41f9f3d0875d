"""The whole venue in one process, and the scenarios and stress runs that use it."""
