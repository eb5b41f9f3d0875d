"""The public API, generated from protos/kaisho/v1."""
