"""What the job that calibrates takes from `result` and `store`."""

from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.store import save_baselines

__all__ = ["estimated_baselines", "save_baselines"]
