"""What a country has no profile of, in as few lines as will do."""

from collections.abc import Iterable, Sequence

from maples.analyses.profiles.report import wording
from maples.analyses.profiles.report.view import ProfileView


def is_absent(view: ProfileView) -> bool:
    return view["status"] == "not_collected"


def reason(view: ProfileView) -> str:
    return view["notes"][0] if view["notes"] else ""


def _transitions(names: Iterable[str]) -> str:
    """As in "TR1, TR6–TR8"."""
    runs: list[list[str]] = []
    previous = None
    for name in sorted(set(names), key=wording.transition_order):
        number, _ = wording.transition_order(name)
        if previous == number - 1:
            runs[-1].append(name)
        else:
            runs.append([name])
        previous = number
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _listed(chosen: Sequence[ProfileView], every: Sequence[ProfileView]) -> str:
    """As in "all transitions for men; TR6–TR8 for women"."""
    sexes_of: dict[str, list[str]] = {}
    for sex in dict.fromkeys(view["sex"] for view in chosen):
        names, asked_for = (
            {view["transition"] for view in views if view["sex"] == sex} for views in (chosen, every)
        )
        whole = names == asked_for and len(names) > 1
        sexes_of.setdefault("all transitions" if whole else _transitions(names), []).append(sex)
    return "; ".join(f"{names} for {' and '.join(sexes)}" for names, sexes in sexes_of.items())


def not_collected(views: Sequence[ProfileView]) -> str:
    """One line on what the survey did not ask, or nothing."""
    unasked = [view for view in views if view["not_asked"]]
    return f"Not collected: {_listed(unasked, views)}." if unasked else ""


def not_estimated(views: Sequence[ProfileView]) -> list[str]:
    """For each other reason, the transitions that it rules out, with its cause and remedy."""
    by_reason: dict[str, list[ProfileView]] = {}
    for view in views:
        if is_absent(view) and not view["not_asked"]:
            by_reason.setdefault(reason(view), []).append(view)
    return [f"No profile of {_listed(chosen, views)}. {why}" for why, chosen in by_reason.items()]
