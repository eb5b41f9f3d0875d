"""The one public gRPC address: credentials, limits, routing and report streams."""
