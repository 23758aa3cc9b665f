"""What a reader of the family model's results must be told."""

from collections.abc import Iterator, Mapping

from maples.analyses.family import states
from maples.analyses.family.regression import HazardFacts
from maples.analyses.family.specification import LAST_AGE
from maples.analyses.family.support import ENDS, SupportedDates
from maples.analyses.family.women import SurveyWomen
from maples.episodes.notes import mostly_drawn
from maples.notes.note import Note
from maples.survey.layout import BIRTHS, DEATH_OF_END
from maples.survey.pooled import each_survey, notes_by_survey, on_pooled
from maples.survey.population import births_obstacle, has_factor, selection_obstacle
from maples.survey.survey import Survey

_MUCH_LEFT_OUT = 0.1
_CONCEPTIONS = {
    "conception1": "first conceptions",
    "conception2": "second conceptions",
    "conception3": "third conceptions",
    "conception4": "fourth conceptions",
}


def family_notes(
    survey: Survey, women: SurveyWomen, support: SupportedDates, hazards: Mapping[str, HazardFacts]
) -> list[str]:
    obstacles = [
        note for note in (selection_obstacle(survey, "women"), births_obstacle(survey, "women")) if note
    ]
    if not hazards:
        return [*obstacles, Note("family.nothing_fitted" if support.selected_by else "family.no_dates")]
    if support.selected_by:
        obstacles.append(Note("family.not_simulated", events=list(support.selected_by)))
    return [
        *on_pooled(survey),
        *obstacles,
        *_on_the_sample(survey, women),
        *_on_unions(support),
        *_on_the_dates(survey, support),
        *_on_hazards(hazards),
        *(note for note in survey.notes("women") if note not in obstacles),
    ]


def _on_the_sample(survey: Survey, women: SurveyWomen) -> Iterator[str]:
    surveys = each_survey(survey).items()
    yield from notes_by_survey(
        {name: [Note("family.factor")] * has_factor(one, "women") for name, one in surveys}
    )
    yield from women.design.notes
    if (oldest := int(women.censored.max())) < LAST_AGE - 1:
        yield Note("family.oldest", age=oldest)
    if women.left_out:
        yield Note("family.left_out", women=women.left_out)
    if (share := women.left_out / (women.left_out + women.respondents)) > _MUCH_LEFT_OUT:
        yield Note("family.much_left_out", share=share)


def _on_unions(support: SupportedDates) -> Iterator[Note]:
    dates = support.dates
    if "partn" not in dates and "marr" in dates:
        yield Note("family.marriages_only")
    elif "partn" not in dates:
        yield Note("family.no_unions")
    elif "marr" not in dates:
        yield Note("family.no_marriages")
    elif "diss" in dates and "partn2" not in dates:
        yield Note("family.no_later_unions")
    elif "partn2" in dates and "marr2" not in dates:
        yield Note("family.no_second_marriages")


def _on_the_dates(survey: Survey, support: SupportedDates) -> Iterator[Note]:
    if support.unions and not support.count(ENDS):
        yield Note("family.no_ends")
    collected = survey.collected["women"]
    if untold := [end for end in ENDS if end in support.dates and DEATH_OF_END[end] not in collected]:
        yield Note("family.deaths_untold", ends=untold)
    if (births := support.count(BIRTHS)) < states.CHILDREN:
        yield Note("family.last_parity", births=births)
    if mostly_drawn(survey, "women", support.dates):
        yield Note("family.months_drawn")


def _on_hazards(hazards: Mapping[str, HazardFacts]) -> Iterator[Note]:
    def about(kind: str, names: list[str]) -> Note:
        labels = {name: _CONCEPTIONS.get(name, name.replace("_", " ")) for name in names}
        return Note(kind, hazards=names, labels=labels)

    def follows_the_standard(facts: HazardFacts) -> bool:
        return any(note.kind == "family.late_ages" for note in facts["notes"])

    if names := [name for name, facts in hazards.items() if follows_the_standard(facts)]:
        yield about("family.standard_fecundity", names)
    for status in ("not_collected", "no_events"):
        if names := [name for name, facts in hazards.items() if facts["status"] == status]:
            yield about(f"family.hazards_{status}", names)
