import pandas as pd

from maples import read_survey, synthetic_survey
from maples.output import write_csv, write_json
from maples.report.country import load_country
from maples.report.section import Section, save_section


def test_findings_come_before_the_survey_and_the_appendix_and_an_empty_section_is_a_line(tmp_path):
    write_json(
        read_survey(synthetic_survey("italy", 50)).about | {"synthetic": True}, tmp_path / "survey.json"
    )
    drawn = {"check": "months_drawn", "date": ["ch1", "ch5", "ch6"], "sex": "women", "cases": [1200, 3, 2]}
    write_csv(pd.DataFrame(drawn), tmp_path / "checks.csv")
    files = [tmp_path / "checks.csv", tmp_path / "survey.json"]
    for name in ("tables", "quality", "z", "key", "a", "none"):
        files.append(tmp_path / f"{name}.section.json")
        place = {"key": "opening", "tables": "appendix", "quality": "closing", "none": "empty"}.get(name)
        alerts = [f"Mind {name}."] if name in ("key", "z", "none") else []
        save_section(Section(name, ("Why.",), alerts=alerts, **({place: True} if place else {})), files[-1])

    country = load_country("italy", "Italy", files)
    assert list(country.sections) == ["key", "z", "a", "survey", "quality", "tables"]
    assert country.sections["survey"].parts[-1].items == ["none: Why."]
    assert "synthetic" in country.alerts[0]
    assert country.alerts[1:] == ["Mind key.", "Mind z.", "Mind none."]
    findings = country.sections["survey"].parts[1].items
    assert findings[0].endswith("1,205 (first child 1,200, later children 5).")
    assert findings[1].startswith("No date failed a check.")
