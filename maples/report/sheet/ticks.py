"""Round values to label an axis with."""

import math

_LOG_STEPS = ((1, 1.25, 1.5, 2, 3, 4, 5, 6.5, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


def linear_ticks(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, with at most `most` steps from `low` to `high`."""
    wanted = max((high - low) / most, least_step)
    power = 10.0 ** math.floor(math.log10(wanted))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= wanted)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def log_ticks(low: float, high: float, most: int = 6) -> list[float]:
    """The finest of the usual series that has at most `most` values in the range."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in _LOG_STEPS:
        series = (step * 10.0**power for power in powers for step in steps)
        ticks = [tick for tick in series if low <= tick <= high]
        if len(ticks) <= most:
            break
    if len(ticks) < 3 and high < 2 * low:
        return linear_ticks(low, high, 4)
    return ticks[:: math.ceil(len(ticks) / most)]
