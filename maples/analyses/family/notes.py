"""What a reader of the family model's results must be told."""

from collections.abc import Iterator, Mapping

from maples.analyses.family import states
from maples.analyses.family.regression import HazardFacts
from maples.analyses.family.specification import LAST_AGE
from maples.analyses.family.support import ENDS, SupportedDates
from maples.analyses.family.women import SurveyWomen
from maples.episodes.notes import mostly_drawn
from maples.survey.layout import BIRTHS, DEATH_OF_END
from maples.survey.population import births_obstacle, has_factor, selection_obstacle
from maples.survey.survey import Survey

_MUCH_LEFT_OUT = 0.1
_FIRSTS = {"marr": "first marriage", "partn": "first union", "ch1": "first birth"}


def family_notes(
    survey: Survey, women: SurveyWomen, support: SupportedDates, hazards: Mapping[str, HazardFacts]
) -> list[str]:
    obstacles = [
        note for note in (selection_obstacle(survey, "women"), births_obstacle(survey, "women")) if note
    ]
    if not hazards:
        lacking = "The survey has no women with usable dates of births, unions or marriages, so nothing"
        return [*obstacles, f"{'Nothing' if support.selected_by else lacking} was fitted."]
    if support.selected_by:
        events = " and ".join(_FIRSTS[date] for date in support.selected_by)
        obstacles.append(f"No lives are simulated. The hazards are those of women after their {events}.")
    return [
        *obstacles,
        *_on_the_sample(survey, women),
        *_on_unions(support),
        *_on_the_dates(survey, support),
        *_on_hazards(hazards),
    ]


def _on_the_sample(survey: Survey, women: SurveyWomen) -> Iterator[str]:
    if has_factor(survey, "women"):
        yield (
            "Only ever-married women were interviewed. By the all-women factor the never married count too, "
            "as women with no union and no child."
        )
    yield from women.design.notes
    if (oldest := int(women.censored.max())) < LAST_AGE - 1:
        yield (
            f"No woman was observed past age {oldest}. Later ages keep the rates of the last age band, which "
            "overstates the births there."
        )
    if women.left_out:
        yield f"Women left out for an unusable union, birth or first-marriage date: {women.left_out:,}."
    if (share := women.left_out / (women.left_out + women.respondents)) > _MUCH_LEFT_OUT:
        yield (
            f"That is {share:.0%} of the women. Those with more events have more dates to fail, so the "
            "hazards are likely too low. `maples check` counts the causes."
        )


def _on_unions(support: SupportedDates) -> Iterator[str]:
    dates = support.dates
    if "partn" not in dates and "marr" in dates:
        yield "The survey has no dates of unions, so a woman counts as in a union from her marriage on."
    elif "partn" not in dates:
        yield "The survey has no dates of unions or marriages, so all women count as never in a union."
    elif "marr" not in dates:
        yield "The survey has no dates of marriages, so every union counts as a cohabitation."
    elif "diss" in dates and "partn2" not in dates:
        yield "The survey has no later unions, so marriages after the first union are not simulated."
    elif "partn2" in dates and "marr2" not in dates:
        yield "The survey has no second marriages, so later unions count as cohabitations after a first."


def _on_the_dates(survey: Survey, support: SupportedDates) -> Iterator[str]:
    if support.unions and not support.count(ENDS):
        yield "The survey has no ends of unions, so a woman counts as in her first union ever after."
    untold = [
        DEATH_OF_END[end]
        for end in ENDS
        if end in support.dates and DEATH_OF_END[end] not in survey.collected["women"]
    ]
    if untold:
        yield (
            f"The survey did not collect {', '.join(untold)}, so a union that ended by the partner's death "
            "counts as a separation."
        )
    if (births := support.count(BIRTHS)) < states.CHILDREN:
        yield f"In the family states, parity {births} means {births} or more: later births are not followed."
    if mostly_drawn(survey, "women", support.dates):
        yield (
            "Most months are drawn, so the events of one year come in random order. That blurs the effects "
            "of pregnancy and of short durations, and the split between direct marriage and cohabitation."
        )


def _on_hazards(hazards: Mapping[str, HazardFacts]) -> Iterator[str]:
    reasons = {
        "not_collected": "the survey lacks their dates or those at risk",
        "no_events": "they have no events",
    }
    for status, reason in reasons.items():
        if names := [name for name, facts in hazards.items() if facts["status"] == status]:
            yield f"Hazards left out because {reason}: {', '.join(names)}."
