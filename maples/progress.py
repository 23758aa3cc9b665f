"""How a long script tells the user how far it is."""

import time
from collections.abc import Callable

_SECONDS_APART = 3.0
_sinks: list[Callable[[str], None]] = []
_last = time.monotonic()


def send_to(sink: Callable[[str], None]) -> None:
    _sinks[:] = [sink]


def report(text: str) -> None:
    """Show a line, unless another was shown a moment ago."""
    global _last
    if time.monotonic() - _last >= _SECONDS_APART:
        _last = time.monotonic()
        for sink in _sinks:
            sink(text)
