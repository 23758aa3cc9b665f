"""Install the wheel in a new environment outside the checkout, and build the shipped report set with it.

With `--git`, install the last commit from the repository's URL instead.
"""

import csv
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "a folder with spaces"
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")

        def run(*command: object) -> None:
            environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
            subprocess.run(list(map(str, command)), cwd=folder, env=environment, check=True)

        venv.create(folder / "env", with_pip=True)
        if "--git" in sys.argv:
            package = f"git+{ROOT.as_uri()}"
        else:
            run(sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT)
            package = str(next(folder.glob("*.whl")))
        pins = ("--constraint", ROOT / "envs" / "requirements.txt")
        # Compiling every module of every library takes longer than importing the few that are used.
        run(programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", *pins, package)
        run(programs / "maples", "init", "my project")
        run(programs / "maples", "run", "my project")

        results = folder / "my project" / "results"
        with (results / "summary.csv").open(encoding="utf-8") as file:
            fitted = sum(row["status"] == "ok" for row in csv.DictReader(file))
        reports = [results / "report.html", *results.glob("*/report.pdf")]
        if fitted < 70 or sum(report.exists() for report in reports) != 4:
            sys.exit(f"The installed package built {fitted} profiles and these reports: {reports}")
        print(f"The installed package built {fitted} profiles and all reports.")


if __name__ == "__main__":
    main()
