"""The runtime's I/O: a core hosted on JetStream, Redis and gRPC."""
