"""Install the wheel in a new environment outside the checkout, and build a report set with it.

To save time, that environment borrows the other libraries from this one, and the config is a small one with
every analysis. With `--fresh` it installs the libraries too and builds the shipped config. `--git` does the
same from the last commit's URL, in place of the wheel.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SMALL = """\
countries:
  france:
    synthetic: {rates: france, respondents: 2000}
    only: [TR11]
    life_courses: {women: 100}
    segmented: {cohorts: []}
"""


def main() -> None:
    fresh = bool({"--fresh", "--git"}.intersection(sys.argv))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "a folder with spaces"
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        project = folder / "my project"

        def run(*command: object) -> None:
            environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
            subprocess.run(list(map(str, command)), cwd=folder, env=environment, check=True)

        venv.create(folder / "env")
        if "--git" in sys.argv:
            package = f"git+{ROOT.as_uri()}"
        else:
            run(sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, ROOT)
            package = str(next(folder.glob("*.whl")))
        libraries = ("--constraint", ROOT / "envs" / "requirements.txt") if fresh else ("--no-deps",)
        pip = (sys.executable, "-m", "pip", "--python", programs / "python", "--disable-pip-version-check")
        run(*pip, "install", "--quiet", "--no-compile", *libraries, package)
        if not fresh:
            borrowed = next((folder / "env").rglob("site-packages")) / "borrowed.pth"
            borrowed.write_text(sysconfig.get_path("purelib"), encoding="utf-8")

        run(programs / "maples", "init", project)
        if not fresh:
            (project / "config.yaml").write_text(SMALL, encoding="utf-8")
        # The tests run beside this, and a second worker would only import everything again.
        arguments = () if fresh else ("all", "life_courses", "segmented", "--cores", 1)
        run(programs / "maples", "run", project, *arguments, "--quiet", "all")

        results = project / "results"
        fitted = (results / "summary.csv").read_text(encoding="utf-8").count(",ok,")
        reports = (results / "report.html", results / "france" / "report.pdf")
        if fitted < (70 if fresh else 2) or not all(report.exists() for report in reports):
            sys.exit(f"The installed package fitted only {fitted} profiles, or made no reports.")
        print(f"The installed package fitted {fitted} profiles and made the reports.")


if __name__ == "__main__":
    main()
