"""What a run says of the profiles as it ends."""

import csv
from collections import Counter, defaultdict
from collections.abc import Collection
from pathlib import Path

from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.options import DURATION


def closing_words(results: Path, built: Collection[Path]) -> list[str]:
    if (summary := results / "summary.csv") not in built:
        return []
    with summary.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))

    statuses = Counter(row["status"] for row in rows)
    lines = [
        f"Profiles: {statuses['ok']} fitted, {statuses['too_few_events']} with too few events, "
        f"{statuses['not_collected']} not collected."
    ]
    if synthetic := dict.fromkeys(row["country"] for row in rows if row["synthetic"] == "true"):
        lines.append(f"Synthetic, and no estimate for a real population: {', '.join(synthetic)}.")

    by_duration = (row for row in rows if row.get("clock") == DURATION)
    if lost := [row for row in by_duration if row["transition"] in DEFAULT_TRANSITIONS]:
        names = ", ".join(dict.fromkeys(f"{row['country']} {row['transition']}" for row in lost))
        lines.append(f"By duration, and so in no life table or projection: {names}.")

    thin = defaultdict(list)
    for row in rows:
        if row["status"] == "too_few_events":
            thin[row["country"]].append(f"{row['transition']} {row['sex']} (wl {row['wl']})")
    if thin:
        lines.append("Too thin to fit; a longer `wl` or a lower `nmin` may help:")
        lines += [f"  {country}: {', '.join(names)}" for country, names in thin.items()]
    return lines
