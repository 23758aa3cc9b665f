from pathlib import Path

import pandas as pd
import pytest

from maples.errors import MaplesError
from maples.output import write_json
from maples.report.section import (
    Bullets,
    Contents,
    Heading,
    Link,
    NumberColumns,
    Picture,
    Section,
    TextTable,
    load_section,
    load_sections,
    save_section,
)


def test_a_section_comes_back_from_its_file(tmp_path):
    link = Link("4.7", "a", "fertility", {"sex": "women"})
    plain = (
        "Words",
        Heading("Head", ["One", "two"], {"sex": "men"}),
        Bullets("Notes", ["First"]),
        Contents(["What"], [[link]], 1),
        NumberColumns("Rates", ["Age"], [["15", "16"]]),
    )
    table = TextTable("Table", pd.DataFrame({"Who": ["NA", None], "Rate": [link, 3]}))
    section = Section("Title", (*plain, table, Picture("", Path("in/plot.png"))), True, False, ["Mind"])
    save_section(section, tmp_path / "section.json")
    loaded = load_section(tmp_path / "section.json")
    assert loaded.parts[:5] == plain
    assert loaded.parts[5].text() == (["Who", "Rate"], [["NA", link], ["", "3"]], 1)
    assert loaded.parts[6].png == tmp_path / "in/plot.png"
    assert (loaded.opening, loaded.on_page, loaded.alerts) == (True, False, ["Mind"])


def test_a_section_of_the_first_release_still_opens(tmp_path):
    parts = ["Words", {"caption": "C", "header": ["A"], "rows": [["1"]], "left": 1}]
    write_json({"title": "Old", "parts": parts}, tmp_path / "section.json")
    assert load_section(tmp_path / "section.json").parts[1].text() == (["A"], [["1"]], 1)


def test_sections_are_named_by_their_files_and_may_show_only_declared_pictures(tmp_path):
    (tmp_path / "fertility").mkdir()
    files = [tmp_path / "key.section.json", tmp_path / "fertility/section.json", tmp_path / "plot.png"]
    save_section(Section("Key", (Picture("", Path("plot.png")),)), files[0])
    save_section(Section("Fertility", ()), files[1])
    assert list(load_sections([*files, tmp_path / "plot.pdf"])) == ["key", "fertility"]
    with pytest.raises(MaplesError, match=r"plot\.pdf is shown in a section"):
        load_sections(files)
