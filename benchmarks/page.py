"""The weight of report.html for the shipped set, its time to the first chart, and the cost of a plot.

The page is set against that of the first release, which is built from this checkout's history and needs
`pip install plotly`. Ours holds every analysis, and the release's only those of its default target.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.measure import finish, seconds, target
from maples.analyses.profiles.report.sheet import profile_sheet
from maples.analyses.profiles.report.view import load_view
from maples.report.sheet.files import save_sheet
from maples.report.sheet.sheet import Sheet
from maples.report.sheet_figure import as_figure
from maples.report.style import save_figure

ROOT = Path(__file__).parent.parent
RELEASE = "7135572"
# Notes the time of the first frame after a curve has entered the page: ours, or one of plotly's.
_WATCH = """
new MutationObserver((_, observer) => {
  if (!document.querySelector("#chart path.line, #chart path.js-line")) return;
  observer.disconnect();
  requestAnimationFrame(() => (window.firstChart = performance.now()));
}).observe(document, { childList: true, subtree: true });
"""


def build(checkout: Path, folder: Path, *targets: str) -> Path:
    folder.mkdir()
    shutil.copy(checkout / "config.yaml", folder)
    command = [sys.executable, "-m", "maples", "run", str(folder), *targets, "--cores", "2"]
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)
    return folder / "results" / "report.html"


def released_page(folder: Path) -> Path | None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode or not find_spec("plotly"):
        return None
    (checkout := folder / "release").mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=checkout, check=True)
    return build(checkout, folder / "released")


def milliseconds_to_first_chart(browser: Browser, path: Path) -> float:
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(_WATCH)
        page.goto(path.as_uri())
        return float(page.wait_for_function("() => window.firstChart").json_value())


def compare_opening(ours: Path, released: Path, program: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        rounds = [[milliseconds_to_first_chart(browser, path) for path in (ours, released)] for _ in range(9)]
    now, before = map(min, zip(*rounds, strict=True))
    print(
        f"First chart after {now:.0f} ms; {RELEASE}: {before:.0f} ms, {released.stat().st_size / 1e6:.1f} MB"
    )
    target(f"time to the first chart, against {RELEASE}", now / before, high=1 / 3)


def compare_drawing(results: Path, folder: Path) -> None:
    views = [load_view(path) for path in sorted(results.glob("italy/*/*/*/view.json"))]
    sheets = [profile_sheet(view, "Italy") for view in views if view["status"] == "ok"]
    files = folder / "plot.png", folder / "plot.pdf"

    def by_matplotlib(sheet: Sheet) -> None:
        save_figure(as_figure(sheet), *files)

    direct = sum(seconds(partial(save_sheet, sheet, *files), repeats=2) for sheet in sheets) / len(sheets)
    slower = sum(seconds(partial(by_matplotlib, sheet), repeats=2) for sheet in sheets) / len(sheets)
    print(f"A plot's two files take {1000 * direct:.0f} ms; by matplotlib, × {slower / direct:.1f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = build(ROOT, folder / "ours", "all", "life_courses", "segmented")
        target("report.html with every section, MB", ours.stat().st_size / 1e6, high=2.5)
        compare_drawing(ours.parent, folder)
        program = shutil.which("chromium") or shutil.which("google-chrome")
        if program and (released := released_page(folder)):
            compare_opening(ours, released, program)
        else:
            print(f"The time to the first chart needs chromium, plotly and the commit {RELEASE}.")
    finish()


if __name__ == "__main__":
    main()
