"""A hazard that does not rise to its first joinpoint, but jumps there from zero.

That is so where no second birth comes within nine months, and the full rate does right after. The
likelihood then grows with the first slope for ever, and its limit has to be fitted as a model of its own.
"""

from dataclasses import replace

import numpy as np

from maples.segmented.model import Model

STEEP = 144.0
"""The first slope that stands for infinity: a month before the jump, the hazard is e⁻¹² of what follows."""


def with_jump(model: Model) -> Model:
    """The model with its first slope held at STEEP, and its first joinpoint in the month of the jump."""
    fixed = model.fixed.copy()
    fixed[:, 1] = 0
    offset = model.offset + STEEP * np.minimum(model.month - model.onset, 1) / 12
    return replace(model, fixed=fixed, offset=offset, jump=True)
