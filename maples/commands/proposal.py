"""The sexes, transitions and windows that suit a survey, as lines for config.yaml."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from maples.analyses.key_figures.indicators import FEW_CASES
from maples.analyses.life_tables.observed import MOST_UNSEEN, ages_observed, share_with_event
from maples.commands.recognise import as_yaml
from maples.episodes import clocks
from maples.episodes.definitions import BUILT_IN, DEFAULT_TRANSITIONS, Transition
from maples.episodes.split import observe, to_count
from maples.episodes.support import why_not
from maples.episodes.window import Window
from maples.multistate.indicators import TRANSITIONS as IN_LIFE_TABLES
from maples.options import SEXES, Options
from maples.survey.pooled import each_survey, latest_survey
from maples.survey.survey import Survey

_WINDOWS = (5, 10, 15, 20, 30, 40, 50)
_LONGEST_FOR_SIZE = 30
"""Rates of more years than a generation describe no period. Only the respondents' ages can call for them."""
_ENOUGH = 200
"""Events of a main transition and sex: about 50 for each level of education."""
_LEAVING_HOME = ["TR6", "TR7"]
_MAIN = {"first births": ["TR11"], "first marriages": ["TR1"], "departures from home": _LEAVING_HOME}
_DEFAULTS = Options()

Events = Mapping[int, float]
"""By the length of the window."""
Supported = Mapping[tuple[str, str], Events]
"""By transition and sex."""


def proposed_lines(survey: Survey) -> str:
    """The keys `sexes`, `only`, `model`, `wl` and `transitions` of a country, with their reasons."""
    sexes = [sex for sex in SEXES if survey.collected[sex]]
    supported = {
        (name, sex): _events(able, BUILT_IN.transition(name), sex)
        for name in DEFAULT_TRANSITIONS
        for sex in sexes
        if (able := _able(survey, name, sex))
    }
    wl, reason = max([_for_size(supported), *_for_ages(survey, supported)], key=lambda choice: choice[0])
    windows = {key: own for key, events in supported.items() if (own := _own_window(key[0], events, wl))}
    only = list(dict.fromkeys(name for name, _ in windows))
    rare = dict.fromkeys(name for name, _ in supported if name not in only)

    lines = [f"sexes: {as_yaml(sexes)}"]
    if only:
        left_out = f"; too few events for {', '.join(rare)}" if rare else ""
        lines.append(f"only: {as_yaml(only)}  # the transitions that the survey supports{left_out}")
    else:
        lines.append("only: [TR11]  # the survey supports no transition, and the report will say why")
    lines += ["model: smooth", f"wl: {wl}  # {reason}"]
    own_lines = [line for name in only for line in _own_line(name, supported, windows, wl, sexes)]
    return "\n".join([*lines, *["transitions:"] * bool(own_lines), *own_lines]) + "\n"


def _able(survey: Survey, name: str, sex: str) -> Survey | None:
    """Of several surveys the latest, on which the key figures rest; or if it is not able, those that are."""
    transition, (_, latest) = BUILT_IN.transition(name), latest_survey(survey, sex)
    if not why_not(latest, transition, sex):
        return latest
    if all(why_not(each, transition, sex) for each in each_survey(survey).values()):
        return None
    return to_count(survey, transition, sex, Window(_DEFAULTS.wl, _DEFAULTS.cpa), {})[0]


def _events(survey: Survey, transition: Transition, sex: str) -> Events:
    """At the ages that are fitted: weighted, as `nmin` counts them, but no more than there are cases."""
    everyone, episodes, _ = observe(survey, transition, sex, Window(max(_WINDOWS), _DEFAULTS.cpa))
    ended, weight = episodes.take(episodes.events > 0), everyone.persons["weight"].to_numpy()
    age = clocks.of_profile(transition.clock, everyone.date("birth"), _DEFAULTS.cpa)
    counted = {}
    for wl in _WINDOWS:
        seen = Window(wl, _DEFAULTS.cpa).cut(everyone, ended)
        events = seen.events * (age.reading(seen, seen.stop) >= _DEFAULTS.minage)
        counted[wl] = min(float(weight[seen.person] @ events), float(np.count_nonzero(events)))
    return counted


def _shortest(events: Events, enough: float, at_least: int = 0) -> int | None:
    longest = max(at_least, _LONGEST_FOR_SIZE)
    return next((wl for wl in _WINDOWS if at_least <= wl <= longest and events[wl] >= enough), None)


def _for_size(supported: Supported) -> tuple[int, str]:
    """The shortest window with enough of each main event. One that is always rare gets its own."""
    main = {
        f"{words} of {sex}": {wl: sum(supported[name, sex][wl] for name in names) for wl in _WINDOWS}
        for words, names in _MAIN.items()
        for sex in SEXES
        if all((name, sex) in supported for name in names)
    }
    if not main:
        return _DEFAULTS.wl, "years before the interview"
    needed = {words: wl for words, events in main.items() if (wl := _shortest(events, _ENOUGH))}
    wl = max(needed.values(), default=_LONGEST_FOR_SIZE)
    fewest = min(needed or main, key=lambda words: main[words][wl])
    held = f"these years hold {main[fewest][wl]:,.0f} {fewest}"
    if not needed:
        return wl, f"the survey is small: {held}"
    if wl == min(_WINDOWS):
        return wl, f"{held}, which is enough"
    return wl, f"{held}; a shorter window has too few (under {_ENOUGH})"


def _for_ages(survey: Survey, supported: Supported) -> Iterator[tuple[int, str]]:
    """For each main event, the shortest window that sees the ages at which a life table must begin."""
    for words, (name, *_) in _MAIN.items():
        date = BUILT_IN.transition(name).episodes[0].event.date
        for sex in (sex for sex in SEXES if (name, sex) in supported):
            latest = latest_survey(survey, sex)[1]
            for wl in _WINDOWS:
                youngest, _ = ages_observed(latest, sex, Options(wl=wl))
                earliest = int(latest.about["earliest_age"])
                if share_with_event(latest, sex, date, earliest, youngest) <= MOST_UNSEEN:
                    yield wl, f"a shorter window would miss the {words} of {sex} at young ages"
                    break


def _own_window(name: str, events: Events, wl: int) -> int | None:
    """At least the country's. None if the transition is too rare to fit and no life table needs its rates."""
    longest = max(wl, _LONGEST_FOR_SIZE)
    unfitted = longest if name in IN_LIFE_TABLES and events[longest] else None
    # The two ways of leaving home compete, so they share a window wherever both can be fitted in it.
    enough = _DEFAULTS.nmin if name in _LEAVING_HOME else FEW_CASES
    return _shortest(events, enough, wl) or _shortest(events, _DEFAULTS.nmin, wl) or unfitted


def _own_line(
    name: str, supported: Supported, windows: Mapping[tuple[str, str], int], wl: int, sexes: Iterable[str]
) -> Iterator[str]:
    """A transition's entry, if it needs a longer window than the country's, or is not for all its sexes."""
    own_sexes = [sex for sex in SEXES if (name, sex) in windows]
    own_wl = max(windows[name, sex] for sex in own_sexes)
    options: dict[str, object] = {}
    reasons = []
    if own_wl > wl:
        options["wl"] = own_wl
        fewest = min(own_sexes, key=lambda sex: supported[name, sex][wl])
        reasons.append(f"{wl} years hold only {supported[name, fewest][wl]:,.0f} events of {fewest}")
    if thin := [sex for sex in own_sexes if supported[name, sex][own_wl] < _DEFAULTS.nmin]:
        options["wl"] = own_wl
        reasons.append(f"too few to fit for {' and '.join(thin)}, but the life tables use the raw rates")
    for sex in set(sexes) - set(own_sexes):
        options["sexes"] = own_sexes
        reasons.append(f"too few events of {sex}" if (name, sex) in supported else f"not known of {sex}")
    if options:
        label = BUILT_IN.transition(name).label.replace("→", "to")
        yield f"  {name}: {as_yaml(options)}  # {label}: {'; '.join(reasons)}"
