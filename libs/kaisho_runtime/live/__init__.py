"""The runtime's I/O: a core hosted on JetStream, Redis and gRPC.

`host` assembles the packages. Each imports only those after it: leadership, snapshots and history, log, transport,
process.
"""
