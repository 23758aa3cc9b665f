"""A plot's PNG file, made as light as the page can have it without any change of size."""

import base64
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

_PLAIN_PLOT = 64
"""A picture with more colours has a colour scale, in which every shade counts."""
_ALIKE = 28
"""Out of 255, in each of red, green and blue."""
_AREA = 0.003
"""A colour with this share of the pixels fills an area, such as a pale band."""
_LEGIBLE_DPI = 105
"""Screen pixels to the inch. At these the plots' smallest letters, of 7 points, are 10 pixels high."""


@dataclass(frozen=True)
class Embedded:
    address: str
    width: int
    height: int
    """Known beforehand, so that nothing moves when the picture has loaded."""
    least_width: int
    """On the screen. A narrower screen scrolls the picture."""


def embedded(png: Path) -> Embedded:
    file = io.BytesIO()
    with Image.open(png) as picture:
        _with_fewer_shades(picture).save(file, "webp", lossless=True)
        inches = picture.width / picture.info.get("dpi", [150])[0]
        address = "data:image/webp;base64," + base64.b64encode(file.getvalue()).decode()
        return Embedded(address, picture.width, picture.height, round(inches * _LEGIBLE_DPI))


def _with_fewer_shades(picture: Image.Image) -> Image.Image:
    """The shades that soften letters and lines take most of the bytes. Each joins a commoner one like it."""
    used: Any = picture.getcolors(_PLAIN_PLOT) if picture.mode == "P" else None
    if not used:
        return picture
    palette = np.reshape(picture.getpalette() or [], (-1, 3))
    kept: list[int] = []
    for pixels, colour in sorted(used, reverse=True):
        distances = np.abs(palette[kept] - palette[colour]).max(axis=1)
        # The paler a colour, the less it may change: a narrow band must not vanish in the paper.
        allowed = min(_ALIKE, (255 - palette[colour].min()) / 3)
        if kept and distances.min() <= allowed and pixels < _AREA * picture.width * picture.height:
            palette[colour] = palette[kept[distances.argmin()]]
        else:
            kept.append(colour)
    merged = picture.copy()
    merged.putpalette(palette.ravel().tolist())
    return merged
