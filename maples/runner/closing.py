"""The words that a run ends with."""

import csv
from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path

_SUMMARY, _PAGE = "results/summary.csv", "results/report.html"
_MOST_LINES = 12


def success_text(planned: Mapping[str, int], outputs: Collection[str]) -> str:
    """What was built, what was too thin, and which file to open. `planned` counts the jobs by rule."""
    steps = ", ".join(f"{rule} × {jobs}" for rule, jobs in sorted(planned.items()) if rule != "all")
    lines = ["", f"Built: {steps}."]
    if _SUMMARY in outputs:
        lines += _statuses()
    shareable = sorted(path for path in outputs if not path.startswith("results/microdata/"))
    if _PAGE in outputs:
        lines.append(f"Open {Path(_PAGE).resolve()}")
    elif shareable:
        folders = dict.fromkeys(Path(*Path(path).parts[:3]).resolve() for path in shareable)
        lines += _capped([f"See {folder}" for folder in folders])
    return "\n".join(lines)


def _statuses() -> list[str]:
    with Path(_SUMMARY).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    fitted, uncollected = (sum(row["status"] == status for row in rows) for status in ("ok", "not_collected"))
    thin = defaultdict(list)
    for row in rows:
        if row["status"] == "too_few_events":
            thin[row["country"]].append(f"{row['transition']} {row['sex']} (wl {row['wl']})")
    too_thin = len(rows) - fitted - uncollected
    lines = [f"Profiles: {fitted} fitted, {too_thin} with too few events, {uncollected} not collected."]
    if thin:
        lines.append("Too thin to fit; a longer `wl` or a lower `nmin` may help:")
        lines += _capped([f"  {country}: {', '.join(names)}" for country, names in thin.items()])
    if synthetic := list(dict.fromkeys(row["country"] for row in rows if row["synthetic"] == "true")):
        lines.append(f"Synthetic, and no estimate for a real population: {', '.join(synthetic)}.")
    return lines


def failure_text(messages: Mapping[Path, str], outputs: Collection[str]) -> str:
    """Each distinct error once. `messages` are those of the failed jobs, by their logs."""
    logs: dict[str, Path] = {}
    for log, message in messages.items():
        logs.setdefault(message, log)
    lines = ["", *_capped([f"Error: {message}\n  (log: {log})" for message, log in logs.items()])]
    lines.append("The run did not finish. Earlier results are in place, and so is all that could be built.")
    if _SUMMARY in outputs:
        lines.append("The summaries and report.html hold every country, so they wait for what failed.")
    return "\n".join(lines)


def _capped(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return lines if more <= 0 else [*lines[:_MOST_LINES], f"  … and {more} more"]
