"""What can go wrong in a live service."""


class Fatal(Exception):
    """The process cannot go on. The message is for its operator, and is shown without a traceback."""


class DamagedLog(Fatal):
    """A log does not hold what was written to it."""


class Trimmed(Fatal):
    """The records asked for have been trimmed from the log."""


class Deposed(Fatal):
    """Another process leads this service now."""


class RedisUnavailable(Exception):
    """Redis is down, loading or full. Trading goes on without it."""


class Unavailable(Exception):
    """A call cannot be answered here and now, and may be made again."""
