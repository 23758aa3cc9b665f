"""Small surveys for the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

from maples import read_survey

EDGE_CASES = Path(__file__).parent / "data" / "edge_cases.dat"
CMC_0 = 12 * 1900 - 1
"""A century-month code plus this is a month as a survey numbers it."""


def edge_cases():
    return pd.read_csv(EDGE_CASES, sep="\t").convert_dtypes()


def month(year, number):
    return 12 * year + number - 1


def people(*rows, **shared):
    """Women born in June 1970 and interviewed in June 2005. A date is a year, or (year, month)."""
    table = []
    for number, row in enumerate(rows):
        cells = {"id": number + 1, "sex": 2}
        for name, value in {"birth": (1970, 6), "int": (2005, 6), **shared, **row}.items():
            cells |= (
                {f"y{name}": value[0], f"m{name}": value[1]} if isinstance(value, tuple) else {name: value}
            )
        table.append(cells)
    return pd.DataFrame(table)


def dates_by_id(survey):
    table = pd.DataFrame(dict(survey.dates), index=survey.persons["id"].astype(int))
    return table.sort_index()


def dated(*rows, **keywords):
    return dates_by_id(read_survey(people(*rows), **keywords))


def cases(survey, check, date=None):
    rows = survey.checks[
        (survey.checks["check"] == check) & ((survey.checks["date"] == date) | (date is None))
    ]
    return rows["cases"].sum()


def assert_same_survey(found, expected):
    assert list(found.dates) == list(expected.dates)
    for name in expected.dates:
        np.testing.assert_array_equal(found.dates[name], expected.dates[name], err_msg=name)
    pd.testing.assert_frame_equal(found.persons.drop(columns="id"), expected.persons.drop(columns="id"))
    assert {n: list(c.astype(str)) for n, c in found.columns.items()} == {
        n: list(c.astype(str)) for n, c in expected.columns.items()
    }
    assert found.collected == expected.collected


def population(size=700):
    """Women of 15 to 49 in October 2015, and a row for each of their births. All dates are century months.

    The women's `attrs["columns"]` maps them.
    """
    random = np.random.default_rng(11)
    born = 1390 - random.integers(12 * 15, 12 * 50, size)
    wed = born + 12 * 16 + random.geometric(0.012, size)
    gaps = random.integers(12, 90, (8, size))
    gaps[1, ::25] = 0  # twins
    births = pd.DataFrame(
        {"id": np.tile(np.arange(1, size + 1), 8), "born": (wed + gaps.cumsum(axis=0)).ravel()}
    ).query("born <= 1390")
    women = pd.DataFrame({"id": np.arange(1, size + 1), "birth": born, "int": 1390})
    women["wed"] = np.where(wed <= 1390, wed, np.nan)
    women["parity"] = np.bincount(births["id"], minlength=size + 1)[1:]
    women.attrs["columns"] = {"sex": {"constant": "women"}, "birth": {"cmc": "birth"}, "int": {"cmc": "int"}}
    women.attrs["columns"]["marr"] = {"cmc": "wed"}
    return women, births.reset_index(drop=True)
