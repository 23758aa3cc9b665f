"""Measure a text file, delimited or of fixed width."""

import numpy as np

from maples.survey.files import limits
from maples.survey.files.content import Content


def count_lines(content: Content, lines_in_a_row: int = 1) -> int:
    """A file past a limit is refused here, before any of its rows is kept."""
    feeds, returns, last = 0, 0, b"\n"
    for block in content.blocks():
        codes = np.frombuffer(block, dtype=np.uint8)
        found = [int(np.count_nonzero(codes == ord(end))) for end in "\n\r"]
        if not any(found) and len(block) == limits.LINE_BYTES:
            limits.check(len(block) + 1, limits.LINE_BYTES, "bytes in a line", content.name)
        feeds, returns, last = feeds + found[0], returns + found[1], block[-1:]
        limits.check((max(feeds, returns) - 1) // lines_in_a_row, limits.ROWS, "rows", content.name)
    return max(feeds, returns) + (last not in b"\r\n")
