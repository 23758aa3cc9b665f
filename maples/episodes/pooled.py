"""The episodes of several surveys: each is followed by itself, and their covariates get common levels."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Indices, Ints
from maples.episodes import notes
from maples.episodes.counts import CountFacts
from maples.episodes.covariates import Available, make_available, note_on
from maples.episodes.definitions import Covariate, Transition
from maples.episodes.support import why_dropped, why_not
from maples.episodes.table import Episodes
from maples.episodes.window import Window, years_of
from maples.notes.note import Note
from maples.survey.listed import SURVEY
from maples.survey.pooled import PooledSurvey, notes_by_survey, on_pooled, pool, those_able
from maples.survey.pooled_levels import common_levels, levels_in_use
from maples.survey.survey import Survey

Observed = tuple[Survey, Episodes, CountFacts]


def surveys_for(
    survey: Survey, transition: Transition, sex: str, window: Window
) -> tuple[Survey, list[Note]]:
    """The surveys that can give the transition in this window, and notes on the others."""

    def obstacle(one: Survey) -> str:
        if why := why_not(one, transition, sex):
            return why
        if window.until is not None:
            opens, last_interview = window.until - window.wl + 1, years_of(one.date("int"))[1]
            if last_interview < opens:
                return Note("pooled.before_window", year=last_interview, opens=opens)
        return ""

    able, remarks = those_able(survey, obstacle, sex)
    if any("marr" in (episode.start.date, episode.event.date) for episode in transition.episodes):
        notes_on_all = (note for note in able.about.get("notes", ()) if isinstance(note, Note))
        remarks += [note for note in notes_on_all if note.kind == "pooled.some_any_union"]
    return able, remarks


@dataclass(frozen=True)
class _KnownInSome(Available):
    """A covariate that is unknown for all persons of some surveys."""

    unknown_in: tuple[int, ...] = ()
    """Their places among the levels of SURVEY."""

    def level_at(self, survey: Survey, person: Indices, time: Ints) -> Ints:
        unknown = np.isin(survey.columns[SURVEY].codes[person], self.unknown_in)
        return np.where(unknown, len(self.levels) - 1, super().level_at(survey, person, time))


def shared_form(
    covariate: Covariate, survey: PooledSurvey, transition: Transition, sex: str
) -> tuple[Available | None, list[str]]:
    """The finest form that the surveys with this covariate share, and notes. In the others it is unknown."""
    if covariate.column == SURVEY:
        return make_available(covariate, survey, [SURVEY], ()), []
    lacking: dict[str, list[str]] = {}
    remarks: dict[str, list[str]] = {}
    for name, one in survey.surveys.items():
        own = make_available(covariate, one, one.collected[sex], transition.ignore)
        if own is None:
            lacking[name] = [notes.on_unavailable(covariate, one.collected[sex])]
        elif dropped := why_dropped(one, transition, sex, own.covariate):
            lacking[name] = [dropped]
        else:
            remarks[name] = [*own.notes, *notes.on_drawn_months(one, sex, own.covariate)]
    having = {name: survey.surveys[name] for name in remarks}
    in_all = frozenset.intersection(*(one.collected[sex] for one in having.values())) if having else ()
    form = make_available(covariate, survey, in_all, transition.ignore)
    said = notes_by_survey(remarks | lacking)
    if form is None:
        return None, said
    if lacking:
        said.append(note_on(covariate, "covariate_of_some", surveys=list(having), others=list(lacking)))
    said += _on_levels(form, having, sex, transition)
    places = tuple(place for place, name in enumerate(survey.surveys) if name in lacking)
    return _KnownInSome(form.covariate, form.levels, form.codings, form.notes, places), said


def _on_levels(
    form: Available, surveys: Mapping[str, Survey], sex: str, transition: Transition
) -> Iterator[Note]:
    """Where the surveys do not all have the same levels."""
    covariate = form.covariate
    if not covariate.column:
        finer = transition.covariates[[each.name for each in transition.covariates].index(covariate.name)]
        forms = [
            make_available(finer, one, one.collected[sex], transition.ignore) for one in surveys.values()
        ]
        if any(own and own.covariate != covariate for own in forms):
            yield note_on(covariate, "covariate_coarser_in_all")
        return
    common = common_levels(surveys, covariate.column)
    used = {name: levels_in_use(one, covariate.column) for name, one in surveys.items()}
    if covariate.column == "edu":
        if any(common[name][level] != level for name in used for level in used[name]):
            yield note_on(covariate, "covariate_coarser_in_all")
        return
    named = [{common[name][level] for level in levels} for name, levels in used.items()]
    if apart := [level for level in form.levels[:-1] if not all(level in own for own in named)]:
        yield note_on(covariate, "levels_of_some", levels=apart[:10])


def observe_each(
    survey: PooledSurvey, sex: str, observe: Callable[[Survey], Observed], further: Sequence[str]
) -> Observed:
    """What `observe` gives for each survey, joined. `further` are notes on all of them together."""
    observed = {name: observe(one) for name, one in survey.surveys.items()}
    persons, episodes, facts = zip(*observed.values(), strict=True)
    everyone = pool(dict(zip(observed, persons, strict=True)))
    respondents = [one.about.get("respondents", {sex: 1})[sex] for one in survey.surveys.values()]
    about: CountFacts = {
        **facts[0],  # type: ignore[typeddict-item]
        "pooled": True,
        "synthetic": survey.synthetic,
        "collected": any(each["collected"] for each in facts),
        "left_out": float(np.average([each["left_out"] for each in facts], weights=respondents)),
        "earlier_events": _summed([each.get("earlier_events") or [] for each in facts]),
        "notes": [
            *on_pooled(survey),
            *notes_by_survey({name: each["notes"] for name, each in zip(observed, facts, strict=True)}),
            *further,
        ],
        "survey_notes": list(survey.about.get("notes", ())),
        "survey_sha256": survey.about.get("sha256"),
        "interview_years": list(survey.about.get("interview_years", ())),
    }
    return everyone, _joined(episodes, [len(each.persons) for each in persons]), about


def _summed(by_age: Sequence[Sequence[float]]) -> list[float]:
    return [sum(each[age] for each in by_age if age < len(each)) for age in range(max(map(len, by_age)))]


def _joined(parts: Sequence[Episodes], sizes: Sequence[int]) -> Episodes:
    """With the persons numbered through, and one list of causes."""
    causes = tuple(dict.fromkeys(cause for part in parts for cause in part.causes))
    renumbered = [
        replace(
            part,
            person=part.person + first,
            cause=np.array([causes.index(c) for c in part.causes])[part.cause],
        )
        for part, first in zip(parts, np.cumsum([0, *sizes[:-1]]), strict=True)
    ]
    columns = ("person", "began", "start", "stop", "events", "cause")
    joined = {name: np.concatenate([getattr(part, name) for part in renumbered]) for name in columns}
    return Episodes(**joined, causes=causes)
