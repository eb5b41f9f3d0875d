"""Check a venue's stored data: hash chains, replay, snapshots, the archive's files, and risk against the ledger.

It changes nothing, and the venue may be running. The exit status is 1 if anything is wrong.
"""

import argparse
import json
from dataclasses import asdict

from kaisho_local import store
from kaisho_local.verification import verify_venue


def add_arguments(parser: argparse.ArgumentParser) -> None:
    store.add_arguments(parser)
    parser.add_argument("--recent", action="store_true", help="replay only from the newest snapshots, as a start does")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(arguments: argparse.Namespace) -> int:
    with (
        store.running_nats(arguments, on_copy=True) as url,
        store.archive_reader(store.archive_location(arguments)) as archive,
    ):
        findings = store.run(url, lambda client: verify_venue(client, archive, arguments.recent))
    if arguments.json:
        print(json.dumps({"ok": not findings.problems, **asdict(findings)}, indent=2, ensure_ascii=False))
        return 1 if findings.problems else 0
    if findings.logs:
        print(f"{'Log':<14}{'Records':>12}{'Replayed':>12}{'Snapshots':>12}")
    for each in findings.logs:
        archived = f"   archived up to {each.archived:,}" if each.archived else ""
        print(f"{each.log:<14}{each.records:>12,}{each.replayed:>12,}{each.snapshots:>12}{archived}")
    if findings.archive_files:
        print(f"Archive: {findings.archive_files:,} files match their checksums.")
    elif findings.archive_unchecked and not findings.problems:
        print("The venue's archive was not checked. That takes --archive with --nats-url, and no --recent.")
    for problem in findings.problems:
        print(f"Problem: {problem}")
    if not findings.problems:
        print("All is sound: the chains hold, replay gives the same events, and risk agrees with the ledger.")
    return 1 if findings.problems else 0
