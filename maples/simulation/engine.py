"""The engine is `maples.multistate.engine`."""

from maples.multistate.engine import band, chunks, live

__all__ = ["band", "chunks", "live"]
