"""Spans of time, kept in order and apart. Each includes its start and excludes its end."""

Span = tuple[int, int]


def add(spans: list[Span], start_ns: int, end_ns: int, forget_until_ns: int) -> Span:
    """Join a span with those that it touches, and return the whole. Those that ended long enough ago are dropped."""
    apart = []
    for span in spans:
        if span[0] <= end_ns and start_ns <= span[1]:
            start_ns, end_ns = min(start_ns, span[0]), max(end_ns, span[1])
        elif span[1] > forget_until_ns:
            apart.append(span)
    spans[:] = sorted([*apart, (start_ns, end_ns)])
    return start_ns, end_ns


def end_of(spans: list[Span], time_ns: int) -> int:
    """When the span that holds this instant ends; 0 if none does."""
    for start_ns, end_ns in spans:
        if time_ns < end_ns:
            return end_ns if start_ns <= time_ns else 0
    return 0
