"""A survey and its profiles → its life tables."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from maples.analyses.life_tables.observed import (
    MOST_UNSEEN,
    ages_observed,
    count_by_quarter,
    share_with_event,
    twins_in_window,
    young_shares,
)
from maples.analyses.life_tables.result import LifeTables, TransitionBasis
from maples.analyses.life_tables.schedules import members_of, schedules_by_level
from maples.analyses.life_tables.stretches import START_ENDS_AT, CountedProfile
from maples.episodes.definitions import SHIPPED
from maples.episodes.support import why_not
from maples.multistate.indicators import LEVELS, TRANSITIONS
from maples.multistate.life_table import life_tables
from maples.multistate.rates import CohortRates
from maples.multistate.states import BIRTH_TRANSITIONS, FIRST_UNION, LATER_BIRTHS
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.pooled import latest_survey, on_latest
from maples.survey.survey import Survey


def build_life_tables(
    survey: Survey,
    profiles: Iterable[CountedProfile],
    by_duration: Collection[str] = (),
) -> LifeTables:
    """`profiles` are those of `TRANSITIONS` and `FURTHER` for either sex, as far as they were selected.

    Of several surveys, they are fitted to each sex's latest alone.
    `by_duration` names those that were selected, but not on the clock of age.
    """
    given = {(each.profile.fit["transition"], each.profile.fit["sex"]): each for each in profiles}
    basis = []
    latest = {sex: latest_survey(survey, sex)[1] for sex in SEXES}
    for sex, own in latest.items():
        basis += [_basis(own, name, sex, given.get((name, sex)), name in by_duration) for name in TRANSITIONS]
        if (FIRST_UNION, sex) in given and _has_unions_but_no_leaving_home(own, sex):
            basis.append(_basis(own, FIRST_UNION, sex, given[FIRST_UNION, sex]))
    usable: dict[str, dict[str, CountedProfile]] = {sex: {} for sex in SEXES}
    for each in basis:
        if each.rates != "none":
            usable[each.sex][each.transition] = given[each.transition, each.sex]

    found = {level for each in basis for level in each.groups}
    levels = [ALL, *(level for level in LEVELS if level in found)]
    cohorts = [
        cohort
        for sex in SEXES
        for cohort in _cohorts(latest[sex], sex, usable[sex], given.get((LATER_BIRTHS, sex)), levels)
    ]
    return LifeTables(
        life_tables(cohorts),
        tuple(cohorts),
        tuple(basis),
        survey.synthetic,
        latest["women"].about.get("marriage_is_any_union", False),
        tuple(on_latest(survey)),
    )


def _earliest_age(survey: Survey) -> int:
    return int(survey.about["earliest_age"])


def _has_unions_but_no_leaving_home(survey: Survey, sex: str) -> bool:
    return "partn" in survey.collected.get(sex, ()) and bool(why_not(survey, SHIPPED.transition("TR6"), sex))


def _cohorts(
    survey: Survey,
    sex: str,
    profiles: Mapping[str, CountedProfile],
    later: CountedProfile | None,
    levels: Iterable[str],
) -> list[CohortRates]:
    profiles = {
        name: replace(
            each.whole(), by_quarter=count_by_quarter(survey, name, sex, each.options, START_ENDS_AT)
        )
        for name, each in profiles.items()
    }
    twins = twins_in_window(survey, sex, profiles["TR11"].options) if "TR11" in profiles else 0.0
    if (
        later
        and later.profile.status != "not_collected"
        and all(name in profiles for name in BIRTH_TRANSITIONS)
    ):
        profiles = {**profiles, LATER_BIRTHS: later.whole()}

    # A full birth history has no fifth birth if nobody had one.
    beyond_four = LATER_BIRTHS in profiles or survey.about.get("all_births", False)
    cohorts, earliest_age = [], _earliest_age(survey)
    for level, schedules in schedules_by_level(profiles, levels, earliest_age, survey.about["seed"]):
        if schedules:
            all_orders = beyond_four and all(name in schedules for name in BIRTH_TRANSITIONS)
            pooled = [name for name in schedules if level != ALL and not members_of(profiles[name], level)]
            direct = schedules.pop(FIRST_UNION, None)
            cohorts.append(
                CohortRates(sex, level, schedules, earliest_age, twins, all_orders, direct, pooled)
            )
    return cohorts


def _basis(
    survey: Survey, transition: str, sex: str, counted: CountedProfile | None, by_duration: bool = False
) -> TransitionBasis:
    def without_rates(reason: str) -> TransitionBasis:
        return TransitionBasis(transition, sex, "none", reason)

    if counted is None:
        not_selected = Note(
            "life_tables.by_duration" if by_duration else "life_tables.not_selected", transition
        )
        return without_rates(why_not(survey, SHIPPED.transition(transition), sex) or not_selected)
    profile, options = counted.profile, counted.options
    if profile.status == "not_collected":
        return without_rates(profile.fit["notes"][0])
    if profile.table.empty:
        return without_rates(Note("life_tables.nobody_at_risk", transition))

    youngest, oldest = ages_observed(survey, sex, options)
    event = SHIPPED.transition(transition).episodes[0].event.date
    unseen = share_with_event(survey, sex, event, _earliest_age(survey), youngest)
    if unseen > MOST_UNSEEN:
        return without_rates(
            Note("life_tables.young_unseen", transition, sex=sex, youngest=youngest, share=unseen)
        )
    return TransitionBasis(
        transition,
        sex,
        "fitted" if profile.status == "ok" else "raw",
        wl=options.wl,
        until=options.until,
        reach=min(oldest, options.maxage + 1),
        reach_is_maxage=options.maxage + 1 < oldest,
        extrapolated_to=options.extrapolate_to if profile.table["extrapolated"].any() else None,
        groups=dict(counted.groups),
        left_out=counted.counts.about["left_out"],
        cases={level: counted.cases(level) for level in (ALL, *counted.groups)},
        young=young_shares(survey, sex),
        longer_window_helps=_longer_window_helps(counted),
    )


def _longer_window_helps(counted: CountedProfile) -> bool:
    fit = counted.profile.fit
    if (earlier := fit.get("earlier_events")) is None:
        return True
    return earlier > 0 and fit["events"] + earlier >= counted.options.nmin
