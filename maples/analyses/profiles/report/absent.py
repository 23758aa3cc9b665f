"""What a country has no profile of, in as few lines as will do."""

from collections.abc import Sequence

from maples.analyses.profiles.report import wording
from maples.analyses.profiles.report.view import ProfileView
from maples.notes.labels import TRANSITIONS
from maples.notes.note import Note

_WHY_NO_EVENTS = ("profiles.no_events", "profiles.too_few", "profiles.too_few_in_any_window")


def is_absent(view: ProfileView) -> bool:
    return view["status"] == "not_collected"


def has_nothing_to_show(view: ProfileView) -> bool:
    return is_absent(view) or not (view["ages"] and view["events"])


def reason(view: ProfileView) -> str:
    return view["notes"][0] if view["notes"] else ""


def named(chosen: Sequence[ProfileView], every: Sequence[ProfileView]) -> list[Note]:
    """As in "all transitions for men" and "divorces and second unions for women"."""
    sexes_of: dict[tuple[str, ...], list[str]] = {}
    for sex in dict.fromkeys(view["sex"] for view in chosen):
        names, asked_for = (
            {view["transition"] for view in views if view["sex"] == sex} for views in (chosen, every)
        )
        whole = names == asked_for and len(names) > 1
        sexes_of.setdefault(() if whole else tuple(sorted(names, key=wording.transition_order)), []).append(
            sex
        )
    labels = {view["transition"]: view["label"] for view in chosen if view["transition"] not in TRANSITIONS}
    return [
        Note("profiles.some_for" if names else "profiles.all_for", names=names, sexes=sexes, labels=labels)
        for names, sexes in sexes_of.items()
    ]


def not_collected(views: Sequence[ProfileView]) -> str:
    """One line on what the survey did not ask, or nothing."""
    unasked = [view for view in views if view["not_asked"]]
    return Note("profiles.not_collected", which=named(unasked, views)) if unasked else ""


def not_estimated(views: Sequence[ProfileView]) -> list[str]:
    """For each other reason, the transitions that it rules out, with its cause and remedy."""
    by_reason: dict[str, list[ProfileView]] = {}
    for view in views:
        if is_absent(view) and not view["not_asked"]:
            by_reason.setdefault(reason(view), []).append(view)
    return [_no_profile(chosen, views, why) for why, chosen in by_reason.items()]


def without_events(views: Sequence[ProfileView]) -> list[str]:
    """Like `not_estimated`, for the transitions that were collected, but that nobody made in the window."""
    by_reason: dict[str, list[ProfileView]] = {}
    for view in views:
        if has_nothing_to_show(view) and not is_absent(view):
            why = [note for note in view["notes"] if getattr(note, "kind", "") in _WHY_NO_EVENTS]
            by_reason.setdefault((why or [Note("profiles.none_in_window")])[0], []).append(view)
    return [_no_profile(chosen, views, why) for why, chosen in by_reason.items()]


def _no_profile(chosen: Sequence[ProfileView], every: Sequence[ProfileView], why: str) -> Note:
    return Note("profiles.no_profile", which=named(chosen, every), note=why)
