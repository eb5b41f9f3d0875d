"""Checking the limits of NATS and Redis against their volumes and their memory."""

from telemetry.receiver import receiving


def size_of(quantity):
    return int(quantity.removesuffix("Gi")) << 30


def assert_stores_have_room_beyond_their_limits(cluster):
    """The limits are those that the real servers give the monitor's pod."""

    def reported(name, labels):
        cluster.children.wait_until(lambda: receiver.latest(name, **labels), name)
        return receiver.value(name, **labels)

    redis = cluster.pods["redis-0"]
    room = [({"store": "redis"}, 0.4 * size_of(redis.main["resources"]["limits"]["memory"]))]
    for name, pod in cluster.pods.items():
        if name.startswith("nats-"):
            room.append(({"server": pod.address(8222)}, 0.85 * size_of(pod.claims["data"]["requests"]["storage"])))
    with receiving() as receiver:
        assert cluster.delete("monitor-0") == 0
        exporting = {"OTEL_EXPORTER_OTLP_ENDPOINT": receiver.endpoint, "OTEL_METRIC_EXPORT_INTERVAL": "200"}
        cluster.children.all["monitor-0"].environment |= exporting
        cluster.start("monitor-0")
        for labels, most in room:
            assert 0.9 * most < reported("kaisho.store.limit", labels) <= most
            assert reported("kaisho.store.used", labels) > 0 and reported("kaisho.store.up", labels) == 1
        assert cluster.delete("monitor-0") == 0
