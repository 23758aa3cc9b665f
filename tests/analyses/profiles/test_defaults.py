"""What a profile gives where nothing is set: its tails, unknown and dropped levels, intervals and notes."""

import json

import numpy as np
import pytest

from benchmarks.coverage import Study, simulate
from benchmarks.draws import HAZARD, adult_counts
from maples import fit_profile, load_profile, read_survey
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.report.describe import describe
from maples.options import Options
from tests.analyses.profiles.test_curves import saved


def baseline(profile):
    return profile.table.query("covariate == 'baseline'").set_index("age")


def notes_of(profile):
    return {note.kind.removeprefix("profiles."): note for note in profile.fit["notes"]}


def test_tails_are_flattened_where_the_process_has_died_down():
    counts = adult_counts(20_000, seed=0)
    auto, always, never = (fit_counts([counts], Options(lft=to, rgt=to)) for to in ("auto", True, False))
    assert auto.table.equals(always.table)
    assert list(auto.table)[-4:] == ["synthetic", "cases", "flattened", "clock"]
    assert auto.table["flattened"].tolist() == (auto.table["rate"] < never.table["rate"]).tolist()
    assert describe(auto)["flattened"] == baseline(auto)["flattened"].tolist()
    assert not never.table["flattened"].any()
    assert not {"cut_young", "cut_old"} & (notes_of(auto).keys() | notes_of(never).keys())


@pytest.mark.parametrize(("limit", "age", "note"), [("minage", 22, "cut_young"), ("maxage", 35, "cut_old")])
def test_a_tail_that_an_age_limit_cuts_through_is_not_flattened(limit, age, note):
    profile = fit_counts([adult_counts(100_000, seed=0)], Options(**{limit: age}))
    at_limit = baseline(profile).loc[age]
    assert abs(at_limit["rate"] - HAZARD[age - 15]) < 2 * at_limit["raw_se"]
    assert not at_limit["flattened"]
    assert baseline(profile)["flattened"].any()  # the other one
    assert notes_of(profile)[note].facts == {"age": age}
    assert f"the {'old' if limit == 'minage' else 'young'} tail flattened" in describe(profile)["options"]


def test_divorce_at_44_in_the_nsfg(nsfg):
    auto, always = (
        baseline(fit_profile(nsfg, "TR2", "women", wl=10, covariates=[], **tails)).loc[44]
        for tails in ({}, {"rgt": True})
    )
    assert auto["raw_rate"] == pytest.approx(0.029, abs=5e-4)
    assert auto["lower"] < auto["raw_rate"] < auto["upper"]
    assert always["upper"] < auto["raw_rate"] / 3


@pytest.mark.parametrize(("seed", "model"), [(23, "separate"), (30, "separate"), (34, "joint")])
def test_unknown_levels_do_not_shift_all_relative_risks(seed, model):
    """Education has no effect. In these samples, the ratio of the two splines is 0.5–0.63 at age 40."""
    table = simulate(Study(200, 5000), seed)
    table["edu"] = table["edu"].where(np.random.default_rng(seed).random(len(table)) > 0.25)
    profile = fit_profile(table, "TR11", "women", covariates=["EDU"], model=model)
    risks = profile.table.query("covariate == 'EDU' and age == 40")["relative_risk"]
    assert np.exp(np.log(risks).mean()) == pytest.approx(1, abs=0.12)
    assert notes_of(profile)["often_unknown"].facts["share"] == pytest.approx(0.25, abs=0.06)


def test_levels_keep_their_rates_where_the_unknown_have_lower_ones():
    table = simulate(Study(200, 8000, effects=(0.3, 1, 1, 1)), 1)
    table["edu"] = table["edu"].where(table["edu"] > 1)
    rows = fit_profile(table, "TR11", "women", wl=10, lft=False, rgt=False).table.query("covariate == 'EDU'")
    assert rows["rate"] @ rows["exposure"] == pytest.approx(rows["events"].sum(), rel=0.03)


@pytest.fixture(scope="module")
def women():
    return simulate(Study(200, 3000), 0)


def test_a_dropped_covariate_has_its_reason_and_remedy(women):
    def dropped(education, **options):
        profile = fit_profile(women.assign(edu=education), "TR11", "women", wl=20, **options)
        (note,) = (note for kind, note in notes_of(profile).items() if kind.startswith("dropped"))
        return note

    late, two_levels = ~(women["ych1"] - women["ybirth"] < 27), 1 + women["id"] % 2
    late_graduates = dropped(two_levels.mask(late & (women["id"] % 3 == 0), 4))
    assert late_graduates.startswith(
        'Education is dropped: the level "upper secondary or more" has only 0 events'
    )
    assert '"primary" and "lower secondary" have enough' in late_graduates
    assert "`model: smooth` keeps it" in late_graduates

    few = two_levels.mask(women["id"] < 12, 4)
    assert "longer window" in dropped(few)
    assert dropped(few, model="smooth").facts["where"] == "in all"
    assert "have the same level (tertiary)" in dropped(4)


def test_no_interval_has_zero_width(women):
    """The younger cohort has not reached the third interval, so there the older one is the baseline."""
    options = {"covariates": ["COHORT"], "groups": {"COHORT": [1980]}, "model": "smooth"}
    alone = fit_profile(women, "TR11", "women", wl=20, **options)
    assert alone.effects.query("interval == 3")["relative_risk"].iloc[0] == pytest.approx(1, abs=1e-3)
    vanishing = fit_counts([adult_counts(1_000_000, seed=1)], Options())
    for profile in (alone, vanishing):
        for table in (profile.table, profile.effects, profile.combinations, profile.curves.combinations()):
            assert not (table["upper"] <= 1.001 * table["lower"]).any()
            assert table["upper"].notna().any()


def test_notes_are_stored_as_sentences_and_records(women, tmp_path):
    profile = fit_profile(read_survey(women.assign(edu=4)), "TR11", "women", maxage=33)
    path = saved(profile, tmp_path) / "fit.json"
    stored, loaded = json.loads(path.read_text(encoding="utf-8")), load_profile(tmp_path)
    assert stored["notes"] == loaded.fit["notes"] == profile.fit["notes"]
    assert notes_of(loaded)["dropped_alike"].subject == "EDU"
    assert notes_of(loaded)["cut_old"].facts == {"age": 33}

    del stored["note_records"]
    path.write_text(json.dumps(stored), encoding="utf-8")
    assert load_profile(tmp_path).fit["notes"] == stored["notes"]
