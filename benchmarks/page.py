"""The weight of report.html for the shipped set, its time to the first chart, and the cost of a plot.

The page is set against that of the first release, which is built from this checkout's history and needs
`pip install plotly`. Ours holds every analysis, and the release's only those of its default target.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.measure import finish, target
from maples.analyses.profiles.report.plots import plot_view
from maples.analyses.profiles.report.view import load_view
from maples.report.saving import save_figure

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


def time_drawing(results: Path, folder: Path) -> None:
    views = [load_view(path) for path in sorted(results.glob("italy/*/*/*/view.json"))]
    fitted = [view for view in views if view["status"] == "ok"]
    start = time.process_time()
    for view in fitted:
        save_figure(plot_view(view, set(), "Italy"), folder / "plot.png", folder / "plot.pdf")
    print(f"A profile's PNG and PDF take {1000 * (time.process_time() - start) / len(fitted):.0f} ms of CPU")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = build(ROOT, folder / "ours", "all", "life_courses", "segmented")
        target("report.html with every section, MB", ours.stat().st_size / 1e6, high=2.5)
        time_drawing(ours.parent, folder)
        program = shutil.which("chromium") or shutil.which("google-chrome")
        if program and (released := released_page(folder)):
            compare_opening(ours, released, program)
        else:
            print(f"The time to the first chart needs chromium, plotly and the commit {RELEASE}.")
    finish()


if __name__ == "__main__":
    main()
