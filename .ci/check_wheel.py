"""Install the wheel in a new environment outside the checkout, and build the shipped report set with it.

To save time, that environment borrows the other libraries from this one. With `--fresh` it installs them too,
and with `--git` it does so and takes the last commit from the repository's URL in place of the wheel.
"""

import csv
import os
import subprocess
import sys
import sysconfig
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
        pins = ("--constraint", str(ROOT / "envs" / "requirements.txt"))
        if not {"--fresh", "--git"}.intersection(sys.argv):
            libraries = next((folder / "env").rglob("site-packages"))
            (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
            pins = ("--no-deps", "--ignore-installed")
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
