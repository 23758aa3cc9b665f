"""A plot's PNG, made from its vector PDF so that nothing is drawn twice."""

from contextlib import closing
from pathlib import Path

import pypdfium2
from PIL import Image

DPI = 150
_COLOURS = 64
# The octree takes all from 240 to 255 for one shade, and would lose a pale band in the paper. So all but
# white is dimmed while the palette is chosen.
_DIMMING = 239 / 254
_APART_FROM_WHITE = [*(round(value * _DIMMING) for value in range(255)), 255]


def write_plot(vector: bytes, png: Path, pdf: Path, has_colour_scale: bool = False) -> None:
    """Write a one-page PDF, and the same as a picture."""
    pdf.write_bytes(vector)
    with closing(pypdfium2.PdfDocument(vector)) as document:
        picture = (
            document[0].render(scale=DPI / 72, rev_byteorder=True, prefer_bgrx=True).to_pil().convert("RGB")
        )
    # With a palette the file is a third of the size, and quicker to write.
    indexed = _in_many_colours(picture) if has_colour_scale else _in_few_colours(picture)
    indexed.save(png, format="png", dpi=(DPI, DPI))


def _in_many_colours(picture: Image.Image) -> Image.Image:
    """Slower than the octree, which would merge neighbouring shades of a scale."""
    return picture.quantize(256, Image.Quantize.MAXCOVERAGE)


def _in_few_colours(picture: Image.Image) -> Image.Image:
    indexed = picture.point(_APART_FROM_WHITE * 3).quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    indexed.putpalette([min(round(value / _DIMMING), 255) for value in indexed.getpalette() or []])
    return indexed
