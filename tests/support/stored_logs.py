"""A backup's logs, replayed in one process."""

import struct
import zipfile
from collections import defaultdict

from kaisho.internal.log_pb2 import Record
from kaisho_runtime.live.snapshots.store import unpack
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine
from kaisho_sim.assembly import service_named


def read(backup):
    """By log: the encoded records by position, and the snapshots by position."""
    records, snapshots = defaultdict(dict), defaultdict(dict)
    with zipfile.ZipFile(backup) as archive:
        for name in archive.namelist():
            folder, _, rest = name.partition("/")
            data = archive.read(name)
            while folder == "logs" and data:
                position, length = struct.unpack_from(">QI", data)
                records[rest][position], data = data[12 : 12 + length], data[12 + length :]
            if folder == "snapshots":
                snapshot = unpack(data)
                snapshots[snapshot.log][snapshot.position] = snapshot
    return records, snapshots


def replay(records, snapshots):
    """Replay each log from its start and from each snapshot, comparing every later one. Returns how many were."""

    def fetch(log, position):
        return Logged.of(log, position, Record.FromString(records[log][position]))

    compared = 0
    for log, own in records.items():
        service, _, shard = log.partition("-")
        for start in (0, *snapshots[log]):
            machine = Machine(service_named(service), int(shard or 0))
            if start:
                machine.restore(snapshots[log][start])
            for position in (each for each in own if each > start):
                machine.replay(position, own[position], fetch)
                if position in snapshots[log]:
                    difference = machine.difference_from(snapshots[log][position])
                    assert not difference, (log, position, difference)
                    compared += 1
    return compared
