"""Each thing that is taken from the inside of Snakemake, against the installed one, on a tiny workflow."""

import json
import subprocess
import sys

RULES = """
import json
from maples.runner.internals import Invocation

it = Invocation(workflow)
seen = {
    "module": it.is_module, "config": it.module_config, "placed": str(it.placed("out/a")), "cores": it.cores,
    "files": [file.name for file in it.config_files], "entries": it.config_entries,
    "replaces": it.replaces_config, "quiet": it.quiet, "verbose": it.verbose,
}
it.before_planning(lambda: seen.update(lock=it.wants_lock, target=it.is_target("make")))

rule make:
    output: "out/a"
    log: "a.log"
    run: json.dump(seen, open(output[0], "w"))

onstart:
    it.lift_submission_limit()
    seen["jobs"] = [[job.rule, *map(str, [*job.outputs, *job.logs])] for job in it.planned_jobs()]
    seen["limit"] = vars(workflow.scheduler)["job_rate_limiter"]
    seen["locks"] = os.listdir(".snakemake/locks") != []
"""


def seen_by(folder, output, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "3", "--force-use-threads"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert not done.returncode, done.stderr
    return json.loads((folder / output).read_text())


def test_as_the_main_workflow(tmp_path):
    (tmp_path / "Snakefile").write_text(RULES)
    (tmp_path / "c.yaml").write_text("b: 1")
    options = ("--configfile", "c.yaml", "--config", "ab={n: 7}", "--replace-workflow-config", "-q", "all")
    assert seen_by(tmp_path, "out/a", *options) == {
        "module": False,
        "config": None,
        "placed": "out/a",
        "cores": 3,
        "files": ["c.yaml"],
        "entries": ["ab={n: 7}"],
        "replaces": True,
        "quiet": True,
        "verbose": False,
        "lock": True,
        "target": False,
        "jobs": [["make", "out/a", "a.log"]],
        "limit": None,
        "locks": True,
    }


def test_as_a_module(tmp_path):
    (tmp_path / "rules.smk").write_text(RULES)
    (tmp_path / "Snakefile").write_text(
        "module m:\n    snakefile: 'rules.smk'\n    config: {'n': 1}\n    replace_prefix: {'out/': 'to/'}\n"
        "use rule * from m as m_*\n"
    )
    seen = seen_by(tmp_path, "to/a", "m_make", "--nolock")
    expected = {"module": True, "config": {"n": 1}, "placed": "to/a", "lock": False, "target": True}
    assert {name: seen[name] for name in expected} == expected
