"""A weighted period life table by month of exact age, without smoothing, and apart from maples' own."""

import numpy as np
import pandas as pd

MONTHS = 12 * 121


class DirectTable:
    """Of one sex, and one level of education or all. `cpa` only says when the window opens."""

    def __init__(self, survey, sex, wl=5, cpa=True, education="all"):
        chosen = survey.persons["sex"].to_numpy() == {"men": 1, "women": 2}[sex]
        if education != "all":
            chosen &= np.asarray(survey.columns["edu"] == education)
        birth = survey.date("birth")[chosen]
        self.age = {name: survey.date(name)[chosen] - birth for name in survey.dates}
        self.collected = survey.collected[sex]
        self.weight = survey.persons["weight"].to_numpy()[chosen]
        factor = survey.numbers.get("all_women_factor")
        self.never_married = 0 * self.weight if factor is None else self.weight * (factor[chosen] - 1)
        new_year = 12 * (survey.date("int")[chosen] // 12 - wl)
        self.opening = new_year + (0 if cpa else birth % 12) - birth
        self.earliest = 12 * int(survey.about["earliest_age"])

    def _by_month(self, start, end, weight):
        """The weight of those at risk in each month from `start` to `end`, inside the window."""
        start, end = np.maximum(start, self.opening).clip(min=0), np.minimum(end, self.age["int"])
        seen = start <= end
        entering, leaving = (
            np.bincount(at[seen].astype(int), weight[seen], MONTHS + 1) for at in (start, end + 1)
        )
        # The interview is in the middle of its month.
        halves = np.bincount(end[seen].astype(int), (weight * (end == self.age["int"]))[seen], MONTHS + 1) / 2
        return ((entering - leaving).cumsum() - halves)[:MONTHS]

    def probability(self, start, event, competing=np.inf, delay=0):
        """Of the event in each month, among those at risk."""
        since, at = self.age[start] + delay, self.age[event]
        end = np.minimum(at, competing)
        at_risk = self._by_month(since, end, self.weight)
        if start == "birth":
            at_risk += self._by_month(since, np.where(np.isnan(end), np.nan, np.inf), self.never_married)
        counts = (at == end) & (at >= since) & (at >= self.opening) & (at <= self.age["int"])
        events = np.bincount(at[counts].astype(int), self.weight[counts], MONTHS)
        chance = np.divide(events, at_risk, out=np.zeros(MONTHS), where=at_risk > 1e-9).clip(max=1)
        return np.where(np.arange(MONTHS) >= self.earliest, chance, 0)

    def _twins(self):
        """The share of second and later babies among the deliveries of the window."""
        births = [self.age[name] for name in self.age if name.startswith("ch") and name[2:].isdigit()]
        deliveries = further = 0
        for before, at in zip([-np.inf, *births], births, strict=False):
            seen = (at >= self.opening) & (at <= self.age["int"])
            further += self.weight[seen & (at < before + 9)].sum()
            deliveries += self.weight[seen & (at >= before + 9)].sum()
        return further / deliveries if deliveries else 0

    def shares(self):
        """By exact age in months, as far as the dates were collected."""
        flows, born = {}, np.eye(1, MONTHS)[0]
        for name, date in {"left_home": "exit", "union": "partn", "married": "marr", "birth1": "ch1"}.items():
            if date in self.collected:
                flows[name] = _leaving(born, self.probability("birth", date))
        if "div" in self.collected:
            death = self.age.get("ved", np.inf)
            widowed = self.probability("marr", "ved", self.age["div"]) if "ved" in self.collected else 0
            flows["divorced"] = _leaving(flows["married"], self.probability("marr", "div", death), widowed)
        # The rates are those of deliveries, nine months apart. The second of twins comes with the first.
        twins, delivered = self._twins(), flows.get("birth1")
        as_twin = 0
        for order in (2, 3, 4):
            if f"ch{order}" in self.collected and f"birth{order - 1}" in flows:
                chance = self.probability(f"ch{order - 1}", f"ch{order}", delay=9)
                waiting, as_twin = delivered * (1 - twins) + as_twin, delivered * twins
                delivered = _leaving(np.roll(waiting, 9), chance)
                flows[f"birth{order}"] = delivered + as_twin
        return pd.DataFrame(flows).cumsum().shift(fill_value=0)

    def key_figures(self):
        shares, figures = self.shares(), {}
        for name in shares.columns.intersection(["left_home", "union", "married", "birth1"]):
            if shares[name].max() >= 0.5:
                figures[f"median_age_{name}"] = np.interp(0.5, shares[name], shares.index) / 12
        for name in shares.columns.intersection(["married", "divorced"]):
            figures[f"{name}_by_50"] = shares.loc[600, name]
        if "birth1" in shares:
            figures["childless_at_45"] = 1 - shares.loc[540, "birth1"]
        for order in (2, 3, 4):
            if f"birth{order}" in shares and (before := shares[f"birth{order - 1}"].iloc[-1]):
                figures[f"progression_{order - 1}_{order}"] = shares[f"birth{order}"].iloc[-1] / before
        return figures


def _leaving(entries, chance, competing=0):
    present, flow = 0.0, np.zeros(MONTHS)
    for month, (own, other) in enumerate(zip(chance, competing + 0 * chance, strict=True)):
        present += entries[month]
        flow[month] = present * own
        present *= max(1 - own - other, 0)
    return flow
