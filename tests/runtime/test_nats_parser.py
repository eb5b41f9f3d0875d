"""A connection's bytes reach those who wait for them, wherever the network cuts them."""

import asyncio

from hypothesis import given, settings
from hypothesis import strategies as st

from kaisho_runtime.live.transport.nats_parser import TIMED_OUT, NatsParser

HEADERS = b"NATS/1.0\r\nName: value\r\n\r\n"


def message(subject, subscription, data, headers=b"", reply=""):
    words = ["HMSG" if headers else "MSG", subject, subscription, reply, headers and len(headers), len(headers + data)]
    return " ".join(str(word) for word in words if word not in ("", b"")).encode() + b"\r\n" + headers + data + b"\r\n"


awkward = st.lists(st.sampled_from([b"\r\n", b"PING\r\n", b"MSG a 1 5\r\n", b"\xff", b" "]), max_size=4).map(b"".join)
said = st.sampled_from([b"PING\r\n", b'INFO {"a": "b c"}\r\n', b"-ERR 'x'\r\n"]) | st.tuples(
    st.sampled_from(["1", "2"]), awkward, st.sampled_from([b"", HEADERS]), st.sampled_from(["", "back"])
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(said, max_size=6), st.lists(st.integers(1, 40), min_size=1))
def test_a_listener_gets_its_messages_and_the_library_gets_the_rest_untouched(things, cuts):
    board, heard, passed = NatsParser("inbox"), [], []
    board.begin(passed.append)
    board.listeners["1"] = lambda headers, data: heard.append((data, headers))
    frames = [thing if isinstance(thing, bytes) else message("tail", *thing) for thing in things]
    stream = b"".join(frames)
    for cut in cuts:
        board.read(stream[:cut])
        stream = stream[cut:]
    board.read(stream)
    assert heard == [thing[1:3] for thing in things if thing[0] == "1"]
    assert passed == [frame for frame, thing in zip(frames, things, strict=True) if thing[0] != "1"]


def test_half_a_message_does_not_outlive_its_connection():
    board, heard = NatsParser("inbox"), []
    board.listeners["1"] = lambda headers, data: heard.append(data)
    board.read(message("tail", "1", b"lost")[:-3])
    board.begin(heard.append)
    board.read(message("tail", "1", b"whole"))
    assert heard == [b"whole"]


def test_what_is_put_off_runs_after_all_that_came_together():
    board, heard = NatsParser("inbox"), []

    def listener(headers, data):
        heard.append(data)
        board.after_read(lambda: heard.append("turn"))

    board.listeners["1"] = listener
    board.read(message("tail", "1", b"a") + message("tail", "1", b"b"))
    assert heard == [b"a", b"b", "turn", "turn"]


def test_replies_reach_their_receiver_until_it_has_had_enough_or_time_is_up():
    async def work():
        board, answered, unanswered = NatsParser("inbox"), [], asyncio.Queue()
        board.listeners["1"] = lambda headers, data: None
        first = board.expect(lambda headers, data: answered.append(data) or data == b"more", 0)
        second = board.expect(lambda headers, data: not unanswered.put_nowait(headers), 0)
        board.read(b"".join(message(first, "1", data) for data in (b"more", b"last", b"late")))
        assert await unanswered.get() == TIMED_OUT
        board.read(message(second, "1", b"late"))
        assert answered == [b"more", b"last"] and unanswered.empty()

    asyncio.run(work())
