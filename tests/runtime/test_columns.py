"""Whatever a core may keep or emit comes back from its columns as it went in."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kaisho.internal.values_pb2 import Column
from kaisho.v1.types_pb2 import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView, FormatError
from kaisho_runtime.stored_types import stored_name


@stored("toy.Crate")
@dataclass(slots=True)
class Crate(Stored):
    content: Any
    count: Any = 0
    label: str = ""
    notes: list = field(default_factory=list)
    derived: int = field(init=False, default=7, compare=False)


@stored("toy.Marker")
@dataclass(slots=True)
class Marker(Stored):
    pass


def encoded(values):
    """As protobuf reads it, which would write the very same bytes."""
    written = columns.encode_mixed(values)
    column = Column.FromString(written)
    assert column.SerializeToString() == written
    return column


def decoded(column):
    return columns.decode_mixed(ColumnView(column.SerializeToString()))


keys = st.integers() | st.text(max_size=3) | st.tuples(st.text(max_size=2), st.integers())
leaves = (
    keys
    | st.sampled_from([None, True, False, 2**63, -(2**63) - 1, 10**30, Marker()])
    | st.binary(max_size=3)
    | st.fractions()
    | st.builds(Refusal, rule=st.text(max_size=3))
)
values = st.recursive(
    leaves,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.lists(inner, max_size=3).map(tuple)
        | st.lists(inner, max_size=3).map(deque)
        | st.dictionaries(keys, inner, max_size=3)
        | st.builds(Crate, inner, st.integers(0, 1), st.sampled_from(["", "x"]))
    ),
    max_leaves=12,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(values, max_size=6))
def test_any_storable_values_return_with_their_types_and_order(stored):
    assert repr(decoded(encoded(stored))) == repr(stored)


@pytest.mark.parametrize("count", [2, 5, 5000])
@pytest.mark.parametrize(
    "cycle",
    [
        [7], [0, -1], [1, 2**31], [-(2**31), 2**31 - 1], [2**63 - 1, -(2**63)], [1, 2**63], [10**30], [True, False],
        [1, True], [""], ["", "a"], ["a", ""], ["会所", "é"], ["a\0b", "c"], ["\0"], ["x", None], [[], [1]], [(), ()],
    ],
    ids=ascii,
)  # fmt: skip
def test_every_way_of_packing_a_long_column_gives_it_back(cycle, count):
    stored = [Crate(cycle[place % len(cycle)]) for place in range(count)]
    assert repr(decoded(encoded(stored))) == repr(stored)


def test_a_reader_gets_only_the_kinds_it_asks_for_with_their_places():
    column = ColumnView(columns.encode_mixed([Marker(), Crate(1), 5, Crate(2)]))
    assert columns.Mixed(column).numbered({stored_name(Crate)}) == [(1, Crate(1)), (3, Crate(2))]


@pytest.mark.parametrize("value", [0, -1, 63, 64, -64, -65, 2**62, 2**63 - 1, -(2**63)])
def test_a_lone_integer_is_the_one_that_protobuf_reads(value):
    assert encoded([value]).children[0].ints == [value]


def test_a_column_that_is_cut_or_has_a_field_of_another_version_is_refused():
    written = columns.encode_mixed([Crate("x" * 200)])
    for end in (1, 3, 4, 100, len(written) - 1):
        with pytest.raises(FormatError, match="cut short"):
            ColumnView(written[:end])
    with pytest.raises(FormatError, match="field 9 is unknown"):
        ColumnView(written + bytes([9 * 8 + 2, 0]))


def test_a_field_added_since_takes_a_default_of_its_own():
    column = encoded([Crate(1), Crate(2)])
    del column.children[0].children[1:]
    first, second = decoded(column)
    assert (first, second) == (Crate(1), Crate(2))
    assert first.notes is not second.notes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda crates: setattr(crates, "type", "os.system"), "stored type os.system is unknown"),
        (lambda crates: crates.children.add(name="novel"), "fields unknown to this version: novel"),
        (lambda crates: crates.children.pop(0), "has no content"),
    ],
)
def test_data_of_another_version_is_refused_by_name(change, message):
    column = encoded([Crate(1)])
    change(column.children[0])
    with pytest.raises(FormatError, match=message):
        decoded(column)


@pytest.mark.parametrize("value", [1.5, {1}, object()])
def test_what_would_not_replay_alike_cannot_be_stored(value):
    with pytest.raises(TypeError, match="cannot be stored"):
        encoded([Crate(value)])
