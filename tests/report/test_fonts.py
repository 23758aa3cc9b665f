import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples.report.fonts import printable, runs, shorten, width_of


@pytest.mark.parametrize("text", ["Côte d'Ivoire → 日本", "Россия", "Ελλάδα", "=1+1 <b>$x$"])
def test_what_the_fonts_cover_keeps_its_spelling(text):
    assert shorten(text, 40) == printable(text, "key") == text


@pytest.mark.parametrize("names", [("도시", "농촌"), ("حضر", "ريف"), ("शहरी", "ग्रामीण")])
def test_other_scripts_are_spelt_in_latin_letters_and_stay_apart(names):
    urban, rural = (shorten(name, 40) for name in names)
    assert urban != rural
    assert (urban + rural).isascii()
    assert runs(f"Côte {names[0]}", "font") == [("font", f"Côte {urban}")]
    assert printable(names[0], "key") == "key"


def test_long_names_that_differ_at_their_end_stay_apart():
    rural, urban = (shorten(f"Northern Province and Islands, {part}", 24) for part in ("rural", "urban"))
    assert rural.startswith("Northern")
    assert rural.endswith("rural")
    assert urban.endswith("urban")


@given(text=st.text("iaWЖ日 ", max_size=200), letters=st.integers(16, 60))
def test_capitals_take_no_more_room_than_so_many_digits(text, letters):
    assert width_of(shorten(text, letters), 1) <= width_of("0" * letters, 1)
