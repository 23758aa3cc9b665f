import pypdf
import pytest

from maples.report.country import CountryReport
from maples.report.pdf.report import write_pdf
from maples.report.section import Contents, Heading, Link, NumberColumns, Picture, Section, TextTable
from tests.report.reading import MARKUP, filled_shares, linked_pages, page_texts


def rows(count):
    return TextTable.of_rows("Rows", ["Number"], [[str(number)] for number in range(count)], 1)


def test_links_lead_to_their_headings_and_others_stay_text(tmp_path, picture):
    women, men = (Link(sex, "a", "plots", {"sex": sex, "covariate": "EDU"}) for sex in ("women", "men"))
    dead = [
        Link("abroad", "b", "plots"),
        Link("unknown", "a", "none"),
        Link("no one", "a", "plots", {"sex": "x"}),
    ]
    first = Section("Key", (TextTable.of_rows("", ["Cell"], [[women], *([link] for link in dead)], 1),))
    plots = [Contents(["Sex"], [[men]], 1), rows(20)]
    for sex in ("men", "women"):
        plots += [Heading(f"Of {sex}", place={"sex": sex, "wl": "5"}), Picture("", picture(8))]
    country = CountryReport("a", "A", False, {"key": first, "plots": Section("Plots", tuple(plots))})
    write_pdf(country, pdf := tmp_path / "report.pdf")

    texts = page_texts(pdf)
    assert "Of men" in texts[1]
    assert "Of women" in texts[2]
    assert linked_pages(pdf) == [2, 1, 1]
    assert "women abroad unknown no one" in texts[0]
    assert "Sex Page men 2" in texts[0]
    assert [entry.title for entry in pypdf.PdfReader(pdf).outline[2]] == ["Of men", "Of women"]


def test_the_same_report_has_the_same_bytes(tmp_path, picture):
    country = CountryReport("a", "A", False, {"plots": Section("Plots", (Picture("", picture(3)), rows(3)))})
    for name in ("first.pdf", "again.pdf"):
        write_pdf(country, tmp_path / name)
    assert (tmp_path / "first.pdf").read_bytes() == (tmp_path / "again.pdf").read_bytes()


@pytest.mark.parametrize("length", range(0, 120, 13))
def test_no_page_is_nearly_empty(tmp_path, picture, length):
    """Tables of many lengths spill over before a tall picture, and at the end."""
    numbers = NumberColumns("Numbers", ["Age"], [[str(age) for age in range(length + 1)]])
    parts = (
        rows(length + 1),
        Heading("Plot"),
        "Its options.",
        Picture("", picture(8.4)),
        rows(4),
        numbers,
        "End.",
    )
    write_pdf(CountryReport("a", "A", False, {"all": Section("All", parts)}), pdf := tmp_path / "report.pdf")
    *earlier, last = filled_shares(pdf)
    assert min(earlier, default=1) > 0.28
    assert last > 0.2
    assert any("Plot Its options." in text and "Its foot" in text for text in page_texts(pdf))


def test_text_stays_text_and_synthetic_data_is_marked_on_every_page(tmp_path):
    table = TextTable.of_rows(MARKUP, [MARKUP], [[Link(MARKUP, "a", "all")]], 1)
    section = Section("All", (MARKUP, table, rows(100)), alerts=["Nothing was fitted."])
    country = CountryReport("a", "<i>A", True, {"all": section})
    write_pdf(country, pdf := tmp_path / "report.pdf")
    texts = page_texts(pdf)
    assert texts[0].count(MARKUP) == 4
    assert "Nothing was fitted." in texts[0]
    assert len(texts) == 2
    for number, text in enumerate(texts, start=1):
        assert all(words in text for words in ("Synthetic", "<i>A", f"Page {number}"))
