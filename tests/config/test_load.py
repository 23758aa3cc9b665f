import pytest

from maples import MaplesError
from maples.analyses.profiles.declaration import ANALYSIS as PROFILES
from maples.config.load import load_config
from maples.options import Options

CLEAN = """\
defaults: {nmin: 20}
countries:
  NO:
    label: Côte d'Ivoire
    survey: data/new/s.dat
    where: {cntry: NO}
    wl: [5, 10]
    only: [TR1, TR11]
    transitions:
      TR1: {nmin: 10, rgt: false}
"""


def load(folder, text, encoding="utf-8"):
    (folder / "config.yaml").write_bytes(text.encode(encoding))
    return load_config(folder / "config.yaml")


def test_a_transition_beats_its_country_which_beats_the_defaults(tmp_path):
    country = load(tmp_path, CLEAN).countries["NO"]
    profiles = country.settings_of(PROFILES)
    options = [(o.wl, o.nmin, o.rgt) for name in profiles.selected for o in profiles.requests[name].windows]
    assert options == [(5, 10, False), (10, 10, False), (5, 20, Options.rgt), (10, 20, Options.rgt)]
    assert country.surveys[""].reading["where"] == {"cntry": "NO"}
    assert country.surveys[""].survey == tmp_path / "data" / "new" / "s.dat"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace("\n", " \r\n"), "cp1252"),
        (CLEAN.replace("data/new/s.dat", r"data\new\s.dat"), "utf-8"),
        (CLEAN.replace("data/new/s.dat", r'"data\new\s.dat"'), "utf-8"),
        (CLEAN.replace("TR1", "tr1"), "utf-8"),
        (CLEAN.replace("false", "no"), "utf-8"),
    ],
    ids=range(7),
)
def test_a_config_as_people_save_it(tmp_path, text, encoding):
    assert load(tmp_path, text, encoding).countries == load(tmp_path, CLEAN).countries


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "nmin: 10",
            "nmim: 10",
            r"countries\.NO\.transitions\.TR1: unknown key 'nmim'\. Did you mean 'nmin'",
        ),
        ("[5, 10]", "101", r"countries\.NO\.wl: 101 is not allowed"),
        ("    only:", "    wl: 5\n    only:", "line 8: the key 'wl' is repeated"),
        ("TR11]", "TR111]", "no transition 'TR111'. Did you mean 'TR11'"),
        ("  NO:", "  ../out:", "cannot name a folder"),
        ("  NO:", "  microdata:", "is reserved"),
        ("rgt: false", "extrapolate_to: 90", "cannot go with `rgt: "),
        ("    where", "    columns: {mar: {year: y}}\n    where", "unknown key 'mar'. Did you mean 'marr'"),
        (
            "    where",
            "    columns: {marr: {yr: y}}\n    where",
            r"countries\.NO\.columns\.marr: unknown key 'yr'",
        ),
        ("    where", "    preset: ess\n    where", "Did you mean 'ess9'"),
        ("    where", "    segmented: {terms: {first_birth: [EDUC]}}\n    where", "no covariate 'EDUC'"),
        ("    where", "    life_courses: {pool_with: [SE]}\n    where", "'SE' is not another country"),
        ("    survey: data/new/s.dat\n", "", "give either `survey: FILE` or `synthetic"),
    ],
)
def test_a_wrong_config_is_refused_with_its_place(tmp_path, old, new, cause):
    with pytest.raises(MaplesError, match=rf"config\.yaml: .*{cause}"):
        load(tmp_path, CLEAN.replace(old, new))


def test_another_code_page_is_not_guessed(tmp_path):
    with pytest.raises(MaplesError, match="Save it as UTF-8"):
        load(tmp_path, CLEAN.replace("Côte d'Ivoire", "Россия"), "cp1251")


def test_a_transition_may_have_the_name_of_a_newer_analysis(tmp_path):
    text = """
    define:
      covariates: {REGION: {column: region}}
      transitions: {fertility: {episodes: [{start: job, event: ch1}]}}
    countries: {a: {survey: s.dat, fertility: {by: [REGION]}}}
    """
    wanted = {(each.dates, each.columns) for each in load(tmp_path, text).countries["a"].extras.values()}
    assert wanted >= {(("job",), ()), ((), ("region",))}
