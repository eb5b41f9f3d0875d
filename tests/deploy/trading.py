"""What a user does with a deployed venue."""

import asyncio

import nats

from kaisho import Client
from kaisho_domain.instruments import shard_of


def operator(cluster, overlay):
    gateways = [pod.address(50051) for name, pod in cluster.pods.items() if name.startswith("gateway-")]
    authority = overlay / "secrets/authority.pem"
    key = (overlay / "secrets/operator.key").read_text().strip()
    return Client(gateways, key, tls=authority if authority.exists() else False, retry_s=120)


def open_markets(client, shards):
    """An instrument on each shard, and two accounts that can trade them all."""
    symbols = {shard_of(f"{letter * 3}/USD", shards): f"{letter * 3}/USD" for letter in "ABCDEFGHIJKLMNOP"}
    assert len(symbols) == shards
    client.open_account("ann")
    client.open_account("bob")
    client.deposit("ann", "USD", 100_000)
    for symbol in symbols.values():
        client.add_instrument(symbol, base=symbol[:3], tick="0.01", lot=1)
        client.deposit("bob", symbol[:3], 1_000)
    return [symbols[shard] for shard in range(shards)]


def trade(client, symbol):
    client.place("bob", "sell", 2, symbol, price=10)
    return client.place("ann", "buy", 2, symbol, price=10).filled


def fills_from_the_archive(cluster, client, pod):
    """An account's fills before they are archived from this pod, and after Redis has then lost them."""
    before = list(client.fills("ann"))
    cluster.execute(pod, "kaisho", "archive", "--nats-url")
    cluster.kill("redis-0")
    cluster.drop_volumes("redis-0")
    cluster.start("redis-0")
    return before, list(client.fills("ann"))


def heard_by_the_public(url, action, tls=None):
    """The subject of the first message that the public login gets."""

    async def listen():
        client = await nats.connect(url, tls=tls, allow_reconnect=False, connect_timeout=30)
        try:
            subscription = await client.subscribe("kaisho.md.>")
            await client.flush()
            await asyncio.to_thread(action)
            return (await subscription.next_msg(timeout=60)).subject
        finally:
            await client.close()

    return asyncio.run(listen())
