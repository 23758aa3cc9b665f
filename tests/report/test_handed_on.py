"""The PDF as a survey's owner reads it: its order, its labels, and its notes."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pypdf
import pytest

from maples import cohort_tables, fertility_rates, fit_profile, read_survey, synthetic_survey
from maples.analyses.cohorts.section import cohorts_section
from maples.analyses.fertility.section import fertility_section
from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.section import profiles_section, tables_section
from maples.config.load import load_config, parse_config
from maples.errors import MaplesError
from maples.notes.labels import using_labels
from maples.notes.note import Note, to_records
from maples.output import write_csv, write_json
from maples.report.country import load_country
from maples.report.once import without_survey_notes
from maples.report.pdf.report import write_pdf
from maples.report.section import Bullets, Picture, Section, save_section
from maples.survey.store import facts_record
from tests.report.reading import page_texts, words_of
from tests.shared_build import REGION_LABEL

# The name of a transition may stand before its label, and any name between backticks, in a remedy.
INTERNAL = (
    r"\b(EDU|MAR|CHI|LIV|REGION|COHORT|TR\d+\b(?!:)"
    r"|ch\d|exit|partn\d?|marr\d?|diss\d?|ved|[a-z]+_[a-z_]+\b(?!\.csv))\b"
)


def assert_plain_and_once(country, text):
    assert re.findall(INTERNAL, re.sub(r"`[^`]*`|dhs_model\.dta|table demo_frate", "", text)) == []
    for name, section in country.sections.items():
        notes = Counter(item for part in section.parts if isinstance(part, Bullets) for item in part.items)
        pointers = ("profiles.shared_note", "profiles.shared_notes")
        assert [
            note for note, n in notes.items() if n > 1 and getattr(note, "kind", "") not in pointers
        ] == [], name


def labels_of(written):
    return (
        parse_config({"countries": {"a": {"survey": "a.csv", "labels": written}}}, Path())
        .countries["a"]
        .labels
    )


def report_of(survey, sections, folder):
    """Without pictures, which take most of the time."""
    about = {"synthetic": survey.synthetic, "design_notes": to_records(survey.design.notes)}
    files = [folder / "survey.json", folder / "checks.csv"]
    write_json(facts_record(survey.about) | about, files[0])
    write_csv(survey.checks, files[1])
    for name, section in sections.items():
        files.append(folder / f"{name}.section.json")
        parts = tuple(part for part in section.parts if not isinstance(part, Picture))
        save_section(replace(section, parts=parts), files[-1])
    country = load_country("a", "A", files)
    write_pdf(country, folder / "report.pdf")
    return country, " ".join(page_texts(folder / "report.pdf"))


def test_a_real_survey_has_plain_notes_and_each_once(shared, tmp_path):
    survey = read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")
    asked = [("TR1", "women"), ("TR11", "women"), ("TR7", "women"), ("TR11", "men")]
    views = {Path(name + sex): describe(fit_profile(survey, name, sex, wl=10)) for name, sex in asked}
    sections = {
        "cohorts": cohorts_section(cohort_tables(survey), {}),
        "fertility": fertility_section(fertility_rates(survey), Path("schedules.png")),
        "profiles": profiles_section("a", views),
        "profile_tables": tables_section("a", list(views.values())),
    }
    country, text = report_of(survey, sections, tmp_path)
    assert_plain_and_once(country, text)
    for words in ("no schooling", "has a single PSU", "marriage means marriage or", "not flattened"):
        assert text.count(words) == 1, words


def test_the_test_project_puts_findings_first_and_uses_its_labels(built):
    pdf = built.results / "real" / "report.pdf"
    outline = pypdf.PdfReader(pdf).outline
    chapters = [entry.title for entry in outline if not isinstance(entry, list)]
    assert chapters[:5] == [
        "Key figures",
        "Contents",
        "What cohorts have lived",
        "Fertility rates",
        "Age profiles",
    ]
    assert chapters[-3:] == ["The survey", "Data quality", "Appendix"]
    assert outline[-1][0].title == "The profiles in numbers"

    text = " ".join(page_texts(pdf))
    assert text.index("Codings and tests") > text.index("What is flagged")
    for words in ("TR11: First birth (women", f"{REGION_LABEL}: =1+1", "Schooling: university"):
        assert words in text
    labels = load_config(built.folder / "config.yaml").countries["real"].labels
    files = [path for path in pdf.parent.rglob("*") if path.is_file()]
    assert_plain_and_once(load_country("real", "", files, labels), text)
    for name in ("profiles.csv", "fertility.csv", "key_figures.csv"):
        assert not re.search("Schooling|university|First birth", (built.results / name).read_text("utf-8"))


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    """Thirty regions in a Stata file, whose codes run against the alphabet."""
    import pyreadstat

    people = synthetic_survey("italy", 6000).drop(columns="synthetic")
    names = {code: f"Area {99 - code}" for code in range(30)}
    path = tmp_path_factory.mktemp("regions") / "s.dta"
    labels = {"column_labels": {"v024": "place of birth"}, "variable_value_labels": {"v024": names}}
    pyreadstat.write_dta(people.assign(v024=people["id"] % 30), str(path), **labels)
    return read_survey(path), list(names.values())


def test_tables_list_every_group_in_its_order_under_the_files_label(regions):
    survey, names = regions
    fertility, cohorts = fertility_rates(survey, by=["v024"]), cohort_tables(survey, by=["v024"])
    for section in (fertility_section(fertility, Path("a.png")), cohorts_section(cohorts, {})):
        _, rows, _ = next(part for part in section.parts if hasattr(part, "cells")).text()
        groups = [row for row in rows if "Area" in row[0]]
        assert [row[0] for row in groups] == [f"Place of birth: {name}" for name in names]
        assert all(row[4] != "–" for row in groups)
    assert "By place of birth" in words_of(fertility.plot())


def test_a_plot_of_many_levels_says_that_it_draws_only_some(regions):
    survey, names = regions
    define = {"covariates": {"AREA": {"column": "v024"}}}
    profile = fit_profile(survey, "TR11", "women", wl=50, model="smooth", define=define, covariates=["AREA"])
    assert "Place of birth: the 6 largest of 30 levels" in words_of(profile.plot())
    with using_labels(labels_of({"area": {"label": "Home", "levels": {"area 99": "Capital"}}})):
        _, rows, _ = tables_section("a", [describe(profile)]).parts[-2].text()
    assert rows[1][0] == "Home"
    assert [row[1] for row in rows[1:]] == ["Capital", *names[1:]]


def test_a_note_on_the_survey_that_is_a_reason_leaves_a_pointer():
    on_survey, pointer = Note("survey.no_id"), Note("report.see_survey", number=1, section="The survey")
    notes = [
        on_survey,
        Note("cohorts.of_one_sex", sex="men", note=on_survey),
        Note("cohorts.no_figures", about=["divorce"], note=on_survey),
    ]
    section = Section("A", (Bullets("", notes), Bullets("Notes", notes[:2])))
    (left,) = without_survey_notes(section, {on_survey: pointer}).parts
    assert left.items == ["No figures for divorce: See note 1 under “The survey”."]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ({"EDU": {"levels": {"primary": "low", "tertiary": "low"}}}, "two levels have one label"),
        ({"EDU": {"lable": "Schooling"}}, "Did you mean 'label'"),
        ({"EDU": ["Schooling"]}, "a label"),
    ],
)
def test_wrong_labels_are_refused(written, cause):
    with pytest.raises(MaplesError, match=rf"countries\.a\.labels\.EDU.*{cause}"):
        labels_of(written)
