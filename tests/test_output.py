import pandas as pd
from hypothesis import example, given
from hypothesis import strategies as st

from maples.output import read_csv, write_csv

AWKWARD = ["", "NA", "nan", "01", "1.0", "true", "=1+1", "'=1", "-2", "@x", "a,b", 'a"b']
WORDS = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=6)


@given(st.lists(WORDS, max_size=5))
@example([])
@example(["", ""])
@example(["1", "02"])
def test_text_comes_back_as_it_was_written(tmp_path, words):
    text = pd.Series(words, dtype="str")
    write_csv(pd.DataFrame({"age": range(len(words)), "level": text, "REGION": text}), tmp_path / "table.csv")

    table = read_csv(tmp_path / "table.csv", text=["REGION"])

    for name in ("level", "REGION"):
        pd.testing.assert_series_equal(table[name], text, check_names=False)


def test_an_empty_number_comes_back_as_missing(tmp_path):
    written = pd.DataFrame({"age": [20, 21], "rate": [0.125, None], "synthetic": [True, False]})
    write_csv(written, tmp_path / "table.csv")

    pd.testing.assert_frame_equal(read_csv(tmp_path / "table.csv"), written)
