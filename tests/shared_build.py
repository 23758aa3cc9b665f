"""One project with awkward names and every analysis, built once for all tests: the fixture `built`."""

from maples import synthetic_survey
from maples.analyses.registry import ANALYSES
from tests.projects import Project

LABEL = "</script><script>alert(1)</script> $x$ =1+1 Côte d'Ivoire 日本"
LEVELS = ["=1+1", "<b>$x$", "日本"]
REGION_LABEL = "=Place <i>$y$"
MARK = "QZX"
"""Every id and PSU of the country `real` starts with this."""

COUNTRIES = {
    "real": {
        "survey": "s.csv",
        "label": LABEL,
        "labels": {
            "region": REGION_LABEL,
            "TR11": "First birth",
            "EDU": {"label": "Schooling", "levels": {"tertiary": "university"}},
        },
        "compare_with": "italy",
        "only": ["TR11"],
        "wl": [10, 20],
        "transitions": {"TR11": {"covariates": ["EDU", "REGION"], "rgt": False, "extrapolate_to": 85}},
        "fertility": {"years": [[1995, 1999], [2040, 2044]], "by": ["EDU", "REGION", "MAR"]},
        "official": {"fertility": {"file": "shipped", "where": {"geo": "FX"}}, "calibrate": True},
        "life_courses": {
            "women": 2000,
            "scenarios": {"stable": {"separation": 0}},
            "statistics": "official.csv",
            "lives": True,
        },
        "segmented": {"cohorts": [], "terms": {"first_birth": ["REGION"]}},
    },
    "italy": {
        "synthetic": {"rates": "italy", "respondents": 4000},
        "only": ["TR9", "TR11"],
        "wl": 20,
        "model": "joint",
        "sexes": ["women"],
    },
    "tiny": {
        "synthetic": {"rates": "netherlands", "respondents": 16},
        "only": ["TR11"],
        "life_courses": {"women": 10},
        "segmented": None,
    },
}


def build(folder):
    survey = synthetic_survey("france", 4000).drop(columns="synthetic")
    marked = {"id": MARK + survey["id"].astype(str), "psu": MARK + (survey["id"] % 100).astype(str)}
    regions = [LEVELS[number % 3] for number in survey["id"]]
    survey.assign(**marked, region=regions).to_csv(folder / "s.csv", index=False)
    (folder / "official.csv").write_text("cohort,indicator,age,value\n1960,birth1,40,0.85\n")

    config = {"countries": COUNTRIES, "define": {"covariates": {"REGION": {"column": "region"}}}}
    keys = {key for country in COUNTRIES.values() for key in country}
    targets = [analysis.name for analysis in ANALYSES if analysis.on_request and analysis.name in keys]
    project = Project(folder, config)
    project.said = project.run("all", *targets, "--cores", 2)
    return project
