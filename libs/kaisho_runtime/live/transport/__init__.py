"""The connections to NATS, and the gRPC listeners and channels."""
