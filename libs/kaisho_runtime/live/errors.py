"""Why a live service stops."""


class Fatal(Exception):
    """The process cannot go on. The message is for its operator, and is shown without a traceback."""


class DamagedLog(Fatal):
    """A log does not hold what was written to it."""


class Archived(Fatal):
    """The records asked for have been trimmed from the log."""


class Deposed(Fatal):
    """Another process leads this service now."""
