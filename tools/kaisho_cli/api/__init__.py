"""A command for every call of the API, made from the protos."""
