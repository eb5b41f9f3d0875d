"""Checking a process's health."""

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from kaisho_local.ports import is_open


def is_serving(address: str, aspect: str = "") -> bool:
    """The standard gRPC health check."""
    if not is_open(address):
        return False
    options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
    with grpc.insecure_channel(address, options) as channel:
        try:
            answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=aspect), timeout=1)
        except grpc.RpcError:
            return False
    return bool(answer.status == health_pb2.HealthCheckResponse.SERVING)
