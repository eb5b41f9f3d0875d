"""The Python client, and the generated public API."""
