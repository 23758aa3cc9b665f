"""Where pages end: never just after a heading, and never so as to leave a page nearly empty."""

from collections.abc import Sequence

from reportlab.platypus import CondPageBreak, Flowable, Paragraph

from maples.report.pdf.text import CAPTION, CHAPTER, SUBCHAPTER, WIDTH

HEIGHT = 746
"""Points of a page that hold text."""
FULL_ENOUGH = 0.3
"""The share of a page that is filled before it may end early."""
_MOST_LEADING_PARAGRAPHS = 4


class _Room(CondPageBreak):
    """Ends the page if less than its height is left, and the page is full enough."""

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        return (0, 0) if height > (1 - FULL_ENOUGH) * HEIGHT else super().wrap(width, height)


def _height(flowable: Flowable) -> float:
    return float(flowable.wrap(WIDTH, HEIGHT)[1] + flowable.getSpaceBefore() + flowable.getSpaceAfter())


def _is_heading(flowable: Flowable) -> bool:
    return isinstance(flowable, Paragraph) and flowable.style in (CHAPTER, SUBCHAPTER, CAPTION)


def _opening(story: Sequence[Flowable], start: int) -> tuple[int, float]:
    """The end and height of what stays with a heading: some paragraphs, and the start of what follows."""
    height = 0.0
    for place in range(start, min(start + _MOST_LEADING_PARAGRAPHS, len(story))):
        flowable = story[place]
        if not isinstance(flowable, Paragraph):
            return place + 1, height + flowable.least_height
        if _is_heading(flowable) and place > start and not _is_heading(story[place - 1]):
            return place, height
        height += _height(flowable)
    return place + 1, height


def _ending(story: Sequence[Flowable]) -> tuple[int, float]:
    """The start and the height of what the last page holds at least."""
    start, height = len(story), 0.0
    while start > 0 and (height < FULL_ENOUGH * HEIGHT or _is_heading(story[start - 1])):
        start -= 1
        height += _height(story[start])
    return start, height


def on_one_page(section: list[Flowable]) -> list[Flowable]:
    """Have a section's heading ask for the room of the whole."""
    section[0].section_height = min(sum(map(_height, section)), HEIGHT)
    return section


def on_a_new_page(section: list[Flowable]) -> list[Flowable]:
    """Have a section start a page, unless that would leave the one before nearly empty."""
    section[0].section_height = HEIGHT
    return section


def with_page_breaks(story: Sequence[Flowable]) -> list[Flowable]:
    """All but paragraphs have a `least_height`: the room that they need to start on a page."""
    last, last_height = _ending(story)
    for place in range(last, len(story)):
        if hasattr(story[place], "tail"):
            story[place].tail = sum(map(_height, story[place + 1 :]))
    spaced: list[Flowable] = []
    kept_until = 0
    for place, flowable in enumerate(story):
        if place == last:
            spaced.append(_Room(last_height))
        if place >= kept_until and (_is_heading(flowable) or not isinstance(flowable, Paragraph)):
            kept_until, height = _opening(story, place)
            spaced.append(_Room(max(height, getattr(flowable, "section_height", 0))))
        spaced.append(flowable)
    return spaced
