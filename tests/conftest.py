"""What every test shares."""

import os

# As the command line does, and before gRPC is imported. Services make their snapshots in a fork only with this.
os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
