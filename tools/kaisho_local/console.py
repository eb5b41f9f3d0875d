"""The web console of a local venue."""

from kaisho import Client
from kaisho_console import key
from kaisho_local.ports import LOOPBACK, is_open
from kaisho_local.venue import LocalVenue


def start_console(venue: LocalVenue, port: int) -> str:
    """Give it a new key, revoking those of earlier runs, and return its URL."""
    with Client(venue.address, venue.keys["operator"]) as client:
        secret = key.renew(client)
    address = f"{LOOPBACK}:{port}"
    options = {"address": venue.address, "key": secret, "nats_url": venue.nats_url}
    venue.add("console", ["serve", "console", "--listen", address], options)
    venue.children.wait_until(lambda: is_open(address), "the console")
    return f"http://{address}/"
