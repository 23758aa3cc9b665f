from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from maples.analyses.profiles.report.plots import plot_view
from maples.report.style import PlotStyle, using
from tests.report.reading import LEVELS, assert_nothing_is_hidden, words_of


def key_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def curves(axes, dots=False):
    """The lines, or the raw rates, without the knots and the marks of what is off the scale."""
    by_age = [line for line in axes.lines if len(line.get_xdata()) > 2 and line.get_marker() != "^"]
    return [line for line in by_age if (line.get_linestyle() == "None") == dots]


def limits(band):
    """The lower and the upper limit by age."""
    corners = np.concatenate([path.vertices for path in band.get_paths()])
    return {age: sorted(set(corners[corners[:, 0] == age, 1])) for age in np.unique(corners[:, 0])}


def test_each_level_has_its_rate_band_and_raw_rates_at_the_ages_where_it_was_seen(profiles):
    profile = profiles["real", "TR11", "women"]
    figure = profile.plot("Real")
    _, regions, _, cohorts, _ = figure.axes
    assert sorted(key_of(regions)) == sorted(LEVELS)
    spans = set()
    marks = key_of(cohorts), curves(cohorts), curves(cohorts, dots=True), cohorts.collections
    for level, line, dots, band in zip(*marks, strict=True):
        rows = profile.table[(profile.table["level"] == level) & (profile.table["exposure"] > 0)]
        ages, rates = line.get_xydata().T
        drawn, raw = np.isfinite(rates), rows["events"] / rows["exposure"]
        assert list(ages[drawn]) == list(rows["age"])
        assert rates[drawn] == pytest.approx(rows["rate"], rel=1e-6)
        banded = rows[~rows["flattened"].astype(bool)] if "flattened" in rows else rows
        assert [ends[0] for ends in limits(band).values()] == pytest.approx(
            banded["lower"].tolist(), rel=1e-6
        )
        on_the_scale = raw.where(raw <= cohorts.get_ylim()[1]).to_numpy()
        assert dots.get_ydata()[drawn] == pytest.approx(on_the_scale, rel=1e-6, nan_ok=True)
        spans.add((rows["age"].min(), rows["age"].max()))
    assert len(spans) > 2
    cases = profile.table.query("level == 'baseline'")["cases"].sum()
    assert f"{cases:,.0f} cases; cohort-period rates, 1981–2000" in words_of(figure)


def test_a_band_without_an_upper_limit_is_open_to_the_top(profiles):
    profile = profiles["italy", "TR11", "women"]
    table = profile.table.assign(upper=profile.table["upper"].where(profile.table["age"] < 40))
    axes = replace(profile, table=table).plot().axes[0]
    is_open = {age: ends[-1] > axes.get_ylim()[1] for age, ends in limits(axes.collections[0]).items()}
    assert set(is_open.values()) == {True, False}
    assert all(opened == (age >= 40) for age, opened in is_open.items())


def test_a_flattened_tail_has_its_line_and_no_band(profiles):
    profile = profiles["italy", "TR11", "women"]
    figure = replace(profile, table=profile.table.assign(flattened=profile.table["age"] < 22)).plot()
    assert {min(limits(band)) for band in figure.axes[0].collections + figure.axes[1].collections} == {22}
    ages, rates = curves(figure.axes[0])[0].get_xydata().T
    assert ages[np.isfinite(rates)].min() == profile.table["age"].min() < 22


def test_results_stored_without_later_columns_are_plotted(profiles):
    profile = profiles["italy", "TR11", "women"]
    table = profile.table.drop(columns=["cases", "flattened"], errors="ignore")
    figure = replace(profile, table=table).plot("Italy", "italy")
    assert len(figure.axes) == 1 + 2 * profile.effects["covariate"].nunique()
    assert "cases" not in words_of(figure)
    assert all(phrase in words_of(figure) for phrase in ("Synthetic", "holds the other covariates fixed"))


def test_a_covariate_that_is_not_significant_is_grey(views):
    view = views["real", "TR11", "women"]
    first, second = (covariate for covariate in view["covariates"] if covariate["levels"])
    figure = plot_view(view | {"covariates": [first | {"grey": True}, second | {"grey": False}]}, None)
    is_grey = [{np.ptp(to_rgb(line.get_color())) == 0 for line in curves(axes)} for axes in figure.axes[1:]]
    assert is_grey == [{True}, {True}, {False}, {False}]


@pytest.mark.parametrize(
    "settings", [{}, {"figure.figsize": "4, 3", "font.size": "10", "font.family": "serif"}]
)
def test_long_labels_hide_nothing(views, settings):
    view = views["real", "TR11", "women"]
    covariate = next(covariate for covariate in view["covariates"] if covariate["levels"])
    levels = [covariate["levels"][0] | {"label": f"NORTHERN PROVINCE AND ISLANDS {n} 日本"} for n in range(7)]
    view = view | {"synthetic": True, "covariates": [covariate | {"label": "Wide " * 30, "levels": levels}]}
    with using(PlotStyle(settings)):
        assert_nothing_is_hidden(plot_view(view, "RÉPUBLIQUE DÉMOCRATIQUE DU CONGO, ENQUÊTE 2014"))


def test_what_was_not_fitted(profiles):
    (thin,) = profiles["italy", "TR5", "women"].plot().axes
    assert curves(thin, dots=True)
    assert "Baseline" not in key_of(thin)
    wives = profiles["wives", "TR1", "women"]
    assert not wives.plot().axes
    assert wives.fit["notes"][0] in words_of(wives.plot())
    assert "did not collect" in words_of(profiles["real", "TR11", "men"].plot())
