"""Connecting to a venue's JetStream and archive, for the commands that work on stored data."""

import argparse
import asyncio
import os
import shutil
import tempfile
from collections.abc import Awaitable, Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Final, TypeVar
from urllib.parse import urlsplit

from kaisho.routes import routes
from kaisho_archive.reader import ArchiveReader
from kaisho_archive.storage import Storage
from kaisho_local.children import Children
from kaisho_local.errors import LocalError
from kaisho_local.folder import DEFAULT_DATA, DataFolder, location_of
from kaisho_local.ports import Ports, is_open
from kaisho_local.servers import Nats
from kaisho_runtime.live.process.errors import Fatal, Unavailable
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_sim.assembly import all_services

T = TypeVar("T")

_CONNECT_TIMEOUT_S: Final = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--data", metavar="DIR", help=f"a local venue's folder ($KAISHO_DATA, or ./{DEFAULT_DATA})")
    where.add_argument(
        "--nats-url",
        metavar="URL",
        nargs="?",
        const="",
        help="a deployed venue's NATS, with the services' login; with no URL, $KAISHO_NATS_URL",
    )
    parser.add_argument(
        "--archive", metavar="DIR|URL", help="the venue's archive (the local venue's own, or $KAISHO_ARCHIVE)"
    )


def folder_of(arguments: argparse.Namespace) -> DataFolder:
    return DataFolder(Path(arguments.data or os.environ.get("KAISHO_DATA") or DEFAULT_DATA))


def archive_location(arguments: argparse.Namespace) -> str:
    """Empty if the venue is a deployed one, and its archive has not been named."""
    if arguments.archive or arguments.nats_url is not None:
        return location_of(arguments.archive or Settings().option("archive"))
    folder = folder_of(arguments)
    return str(folder.read(folder.venue).get("archive") or folder.archive)


@contextmanager
def archive_reader(location: str) -> Iterator[ArchiveReader | None]:
    """It indexes the archive for itself, and only if it comes to read from it."""
    with tempfile.TemporaryDirectory(prefix="kaisho-") as catalog:
        yield ArchiveReader(Storage(location), Path(catalog), all_services()) if location else None


@contextmanager
def running_nats(arguments: argparse.Namespace, on_copy: bool = False) -> Iterator[str]:
    """The URL of the NATS that the arguments name, which is started temporarily if its local venue is not running.

    NATS drops what it finds damaged, so with `on_copy` it is started on a copy.
    """
    if arguments.nats_url is not None:
        yield arguments.nats_url or Settings().required("nats_url")
        return
    folder = folder_of(arguments)
    if not folder.holds_a_venue():
        raise LocalError(f"There is no venue's data in {folder.path}. Name its folder with --data.")
    address = urlsplit(folder.read(folder.connection).get("nats_url", "")).netloc.rpartition("@")[2]
    if address and folder.is_in_use():
        yield f"nats://venue:{folder.secrets()['nats']}@{address}"
        return
    with ExitStack() as stack:
        stack.enter_context(folder)
        if on_copy:
            copy = DataFolder(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="kaisho-"))))
            shutil.copytree(folder.path / "nats", copy.path / "nats")
            folder = stack.enter_context(copy)
        yield stack.enter_context(nats_only(folder))


@contextmanager
def nats_only(folder: DataFolder) -> Iterator[str]:
    """NATS on a locked folder, with no services."""
    with closing(Children(folder)) as children:
        ports = Ports()
        nats = Nats(folder, children, ports, ports.any())
        children.wait_until(lambda: is_open(nats.addresses["nats"]), "NATS")
        try:
            yield nats.url
        finally:
            children.stop(["nats"])


def run(url: str, work: Callable[[NatsClient], Awaitable[T]]) -> T:
    async def connected() -> T:
        try:
            async with asyncio.timeout(_CONNECT_TIMEOUT_S):
                client = await jetstream.connect(Settings({"KAISHO_NATS_URL": url}), "tool")
        except TimeoutError:
            raise LocalError(f"NATS at {url.rpartition('@')[2]} does not answer.") from None
        try:
            await jetstream.check_jetstream(client)
            return await work(client)
        finally:
            await client.close()

    # Loads every public message, which logs and snapshots may name.
    routes()
    try:
        return asyncio.run(connected())
    except (Fatal, Unavailable) as error:
        raise LocalError(str(error)) from None
