"""Generated from protos/kaisho/internal. Not public."""
