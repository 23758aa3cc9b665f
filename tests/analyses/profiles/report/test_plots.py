from dataclasses import replace

import numpy as np
import pytest

from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.sheet import profile_sheet
from maples.report.sheet.sheet import Dots, Ribbon
from tests.report.reading import LEVELS


def marks(panel, kind):
    return [mark for mark in panel.marks if isinstance(mark, kind) and len(mark.x) > 2]


def test_each_level_has_its_rate_band_and_raw_rates_at_the_ages_where_it_was_seen(profiles, views):
    profile = profiles["real", "TR11", "women"]
    sheet = profile_sheet(views["real", "TR11", "women"], "Real")
    _, regions, _, cohorts, _ = sheet.panels
    assert sorted(label for label, _ in regions.key.entries) == sorted(LEVELS)
    spans = set()
    for (level, (line, dots)), band in zip(cohorts.key.entries, marks(cohorts, Ribbon), strict=True):
        rows = profile.table[(profile.table["level"] == level) & (profile.table["exposure"] > 0)]
        drawn = np.isfinite(line.y)
        assert list(line.x[drawn]) == list(rows["age"])
        assert line.y[drawn] == pytest.approx(rows["rate"], rel=1e-6)
        assert band.lower[drawn] == pytest.approx(rows["lower"], rel=1e-6)
        assert dots.y[drawn] == pytest.approx(rows["events"] / rows["exposure"], rel=1e-6)
        spans.add((rows["age"].min(), rows["age"].max()))
    assert len(spans) > 2
    cases = profile.table.query("level == 'baseline'")["cases"].sum()
    assert f"{cases:,.0f} cases; cohort-period rates, 1981–2000" in sheet.texts[1].text


def test_a_band_without_an_upper_limit_is_open_to_the_top(profiles):
    profile = profiles["italy", "TR11", "women"]
    table = profile.table.assign(upper=profile.table["upper"].where(profile.table["age"] < 40))
    panel = profile_sheet(describe(replace(profile, table=table)), None).panels[0]
    (band,) = marks(panel, Ribbon)
    assert (band.upper[band.x >= 40] > panel.y.high).all()
    assert (band.upper[band.x < 40] < panel.y.high).all()


def test_results_stored_without_cases_are_plotted(profiles):
    profile = profiles["italy", "TR11", "women"]
    figure = replace(profile, table=profile.table.drop(columns="cases")).plot("Italy", "italy")
    assert len(figure.axes) == 1 + 2 * profile.effects["covariate"].nunique()
    words = " ".join(text.get_text() for text in figure.texts)
    assert "cases" not in words
    assert all(phrase in words for phrase in ("Synthetic", "holds the other covariates fixed"))


def test_what_was_not_fitted(views):
    (thin,) = profile_sheet(views["italy", "TR5", "women"], None).panels
    assert marks(thin, Dots)
    assert "Baseline" not in dict(thin.key.entries)
    notice = profile_sheet(views["wives", "TR1", "women"], None)
    assert not notice.panels
    assert views["wives", "TR1", "women"]["notes"][0] in " ".join(text.text for text in notice.texts)
