"""The states of a life under the age profiles, and which of TR1–TR14 each state is open to."""

import numpy as np

HOME, ALONE, FIRST_UNION, SEPARATED, LATER_UNION, SEPARATED_AGAIN = range(6)
NEVER_MARRIED, MARRIED, DIVORCED, WIDOWED, REMARRIED, UNMARRIED_AGAIN = range(6)

SHAPE = (4, 6, 6, 5)
"""Education, living arrangement, marital status and parity. The arrays below have one entry per state."""
EDUCATION, LIVING, MARITAL, PARITY = (axis.ravel() for axis in np.indices(SHAPE))
IN_UNION = np.isin(LIVING, [FIRST_UNION, LATER_UNION])
_IN_MARRIAGE = np.isin(MARITAL, [MARRIED, REMARRIED])

TRANSITIONS = [f"TR{number}" for number in range(1, 15)]
MARRIAGES, MARRIAGE_ENDS, UNIONS, BIRTHS = [0, 3, 4], [1, 2], [5, 7, 9], [10, 11, 12, 13]
LEAVING_ALONE, SEPARATION = 6, 8
"""Places in TRANSITIONS."""

AT_RISK = np.array(
    [
        *(status == MARITAL for status in (NEVER_MARRIED, MARRIED, MARRIED, DIVORCED, WIDOWED)),
        *(place == LIVING for place in (HOME, HOME, ALONE, FIRST_UNION, SEPARATED)),
        *(children == PARITY for children in range(4)),
    ]
)
"""Transitions × states: whose exposure the method counts."""

OPEN = AT_RISK.copy()
"""Whom the hazard acts on. Later unions and marriages borrow the rates of the first."""
OPEN[MARRIAGE_ENDS] = _IN_MARRIAGE
OPEN[MARRIAGES[1]] |= MARITAL == UNMARRIED_AGAIN
OPEN[SEPARATION] = IN_UNION & ~_IN_MARRIAGE
OPEN[UNIONS[2]] |= LIVING == SEPARATED_AGAIN

ALSO_COUNTED = {**dict.fromkeys(UNIONS, MARRIAGES), SEPARATION: MARRIAGE_ENDS}
"""A marriage starts a union, and its end ends one."""


def level_names(unions_end: bool) -> dict[str, list[list[str]]]:
    """By covariate and state, the state's level and then the merged levels that hold it."""
    low, high, ever = "up_to_lower_secondary", "upper_secondary_plus", "ever_married"
    partner, single = ["partner", "left_home"], ["no_partner", "left_home"]
    ended, second = ["divorced_or_widowed", ever], ["second_marriage", ever]
    two = ["two_plus", "one_plus"]
    names = {
        "EDU": [["primary", low], ["lower_secondary", low], ["upper_secondary", high], ["tertiary", high]],
        "LIV": [["parental_home"], single, partner, single if unions_end else partner, partner, partner],
        "MAR": [["never_married"], ["first_marriage", ever], ended, ended, second, second],
        "CHI": [
            ["childless"],
            ["one_child", "one_plus"],
            ["two_children", *two],
            *[["three_plus", *two]] * 2,
        ],
    }
    axes = {"EDU": EDUCATION, "LIV": LIVING, "MAR": MARITAL, "CHI": PARITY}
    return {name: [names[name][value] for value in axes[name]] for name in names}
