"""The stand-in's holdings and transfers, in SQLite. Each call is one transaction, on disk before it returns."""

import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Final

from kaisho.custodian.v1.custodian_pb2 import Instruction, InstructResponse, Rejection, Transfer
from kaisho.custodian.v1.stand_in_pb2 import Holding
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, checked_name

MAX_NUMBER: Final = 2**63 - 1

# Amounts are text, since they can pass 64 bits.
_SCHEMA: Final = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
CREATE TABLE IF NOT EXISTS holdings (account TEXT, asset TEXT, units TEXT NOT NULL, PRIMARY KEY (account, asset));
CREATE TABLE IF NOT EXISTS transfers (
    reference INTEGER PRIMARY KEY AUTOINCREMENT, venue TEXT, number INTEGER, instruction BLOB NOT NULL,
    acknowledged INTEGER NOT NULL DEFAULT 0, UNIQUE (venue, number));
CREATE TABLE IF NOT EXISTS rejections (
    venue TEXT, number INTEGER, rejection BLOB NOT NULL, PRIMARY KEY (venue, number));
"""
_TRANSFERS: Final = "SELECT reference, instruction, acknowledged FROM transfers WHERE venue = ?"


class CustodyStore:
    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path, timeout=1)
        self._database.executescript(_SCHEMA)

    def close(self) -> None:
        self._database.close()

    def fund(self, account: str, asset: str, amount: str) -> Holding:
        units = money.parse(amount, "amount")
        balance = self._balance(checked_name(account, "account"), checked_name(asset, "asset"))
        if balance + units < 0:
            raise Malformed(f"{account} holds only {money.text(balance)} {asset}.")
        with self._database:
            self._add(account, asset, units)
        return Holding(account=account, asset=asset, balance=money.text(balance + units))

    def holdings(self) -> list[Holding]:
        rows = self._database.execute("SELECT account, asset, units FROM holdings ORDER BY account, asset")
        return [Holding(account=account, asset=asset, balance=money.text(int(units))) for account, asset, units in rows]

    def instruct(self, venue: str, instructions: Iterable[Instruction], refuse: bool = False) -> InstructResponse:
        response = InstructResponse()
        with self._database:
            for instruction in instructions:
                outcome = self._decide(venue, instruction, refuse)
                if isinstance(outcome, Transfer):
                    response.confirmations.append(outcome)
                else:
                    response.rejections.append(outcome)
        return response

    def acknowledge(self, venue: str, numbers: Iterable[int]) -> None:
        with self._database:
            self._database.executemany(
                "UPDATE transfers SET acknowledged = 1 WHERE venue = ? AND number = ?",
                [(venue, _checked(number)) for number in numbers],
            )

    def transfers(self, venue: str, after_reference: int, limit: int) -> list[Transfer]:
        query = f"{_TRANSFERS} AND reference > ? ORDER BY reference LIMIT ?"
        return list(map(_transfer, self._database.execute(query, (venue, _checked(after_reference), limit))))

    def latest(self, venue: str, limit: int) -> list[Transfer]:
        query = f"{_TRANSFERS} ORDER BY reference DESC LIMIT ?"
        return list(map(_transfer, self._database.execute(query, (venue, limit))))

    def _decide(self, venue: str, instruction: Instruction, refuse: bool) -> Transfer | Rejection:
        key = (venue, _checked(instruction.number))
        if row := self._database.execute(f"{_TRANSFERS} AND number = ?", key).fetchone():
            return _transfer(row)
        if row := self._database.execute(
            "SELECT rejection FROM rejections WHERE venue = ? AND number = ?", key
        ).fetchone():
            earlier = Rejection.FromString(row[0])
            if instruction.attempt <= earlier.attempt:
                earlier.attempt = instruction.attempt
                return earlier
        rejection = Rejection(number=instruction.number, attempt=instruction.attempt)
        payer, payee, asset = instruction.payer, instruction.payee, instruction.asset
        try:
            for name, what in ((payer, "payer"), (payee, "payee"), (asset, "asset")):
                checked_name(name, what)
            units = money.parse_positive(instruction.amount, "amount")
            top_up = money.parse_optional(instruction.top_up, "top-up")
        except Malformed as error:
            rejection.reason = str(error)
        else:
            balance = self._balance(payer, asset) + top_up
            if refuse:
                rejection.reason = "The stand-in custodian has been told to refuse."
            elif balance < units:
                rejection.reason = f"The payer holds {money.text(balance)} {asset} of the {instruction.amount} due."
                rejection.payer_short = True
            else:
                self._add(payer, asset, top_up)
                return self._apply(key, instruction, units)
        self._database.execute("REPLACE INTO rejections VALUES (?, ?, ?)", (*key, rejection.SerializeToString()))
        return rejection

    def _apply(self, key: tuple[str, int], instruction: Instruction, units: int) -> Transfer:
        self._add(instruction.payer, instruction.asset, -units)
        self._add(instruction.payee, instruction.asset, units)
        made = self._database.execute(
            "INSERT INTO transfers (venue, number, instruction) VALUES (?, ?, ?)",
            (*key, instruction.SerializeToString()),
        )
        return Transfer(reference=made.lastrowid, instruction=instruction)

    def _balance(self, account: str, asset: str) -> int:
        query = "SELECT units FROM holdings WHERE account = ? AND asset = ?"
        row = self._database.execute(query, (account, asset)).fetchone()
        return int(row[0]) if row else 0

    def _add(self, account: str, asset: str, units: int) -> None:
        balance = self._balance(account, asset) + units
        self._database.execute("REPLACE INTO holdings VALUES (?, ?, ?)", (account, asset, str(balance)))


def _transfer(row: tuple[Any, ...]) -> Transfer:
    return Transfer(reference=row[0], instruction=Instruction.FromString(row[1]), acknowledged=bool(row[2]))


def _checked(number: int) -> int:
    if number > MAX_NUMBER:
        raise Malformed(f"The stand-in takes numbers up to {MAX_NUMBER}, not {number}.")
    return number
