"""A figure's files, with no date in them. It is drawn as a PDF, and its pictures are made from that."""

import io
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, ParamSpec

import pypdfium2
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from PIL import Image

from maples.job import Job
from maples.report.layout import notice
from maples.report.style import PlotStyle, using
from maples.schema import load_schema

P = ParamSpec("P")

_MAKER = "maples"
_PALETTE = 64
# The octree takes all from 240 to 255 for one shade, and would lose a pale band in the paper. So all but
# white is dimmed while the palette is chosen.
_DIMMING = 239 / 254
_APART_FROM_WHITE = [*(round(value * _DIMMING) for value in range(255)), 255]
_TIFF = {"format": "tiff", "compression": "tiff_lzw", "software": _MAKER}
_JPEG = dict(format="jpeg", quality=95, subsampling=0, comment=_MAKER)  # noqa: C408
_FULL_COLOUR: dict[str, dict[str, Any]] = {"tif": _TIFF, "tiff": _TIFF, "jpg": _JPEG, "jpeg": _JPEG}

_notices: dict[str, dict[str, bytes]] = {}


def save_figure(figure: Figure, *paths: Path) -> None:
    """Write each file in the format that its name ends in."""
    kinds = {path: path.suffix[1:].lower() for path in paths}
    contents = _contents(figure, set(kinds.values()))
    for path, kind in kinds.items():
        path.write_bytes(contents[kind])


def save_plot(job: Job, name: str, plot: Callable[P, Figure], *args: P.args, **kwargs: P.kwargs) -> None:
    """Call `plot` in the config's style, and write the outputs that the rule has as `pictures(..., name)`."""
    with using(_style(job)):
        figure = plot(*args, **kwargs)
    save_figure(figure, *_outputs(job, name).values())
    _remove_other_formats(job, name)


def save_notice(job: Job, name: str, reason: str, synthetic: bool) -> None:
    """Like `save_plot`, where there is nothing to draw. A process makes each notice only once."""
    outputs, which = _outputs(job, name), repr((reason, synthetic, job.params["plots"]))
    if which not in _notices:
        with using(_style(job)):
            _notices[which] = _contents(notice("", reason, synthetic), outputs)
    for kind, path in outputs.items():
        path.write_bytes(_notices[which][kind])
    _remove_other_formats(job, name)


def _style(job: Job) -> PlotStyle:
    return PlotStyle(job.params["plots"]["style"], job.params["plots"]["titles"])


def _outputs(job: Job, name: str) -> Mapping[str, Path]:
    return {kind: job.output[f"{name}_{kind}"] for kind in job.params["plots"]["formats"]}


def _remove_other_formats(job: Job, name: str) -> None:
    """Our file in a format that is no longer asked for would pass for current. A user's own file stays.

    Where a wildcard is called as the plot is, it gives the file's name.
    """
    known = load_schema("config")["properties"]["plots"]["properties"]["formats"]["items"]["enum"]
    for kind in set(known) - set(job.params["plots"]["formats"]):
        path = job.output[f"{name}_png"].with_name(f"{job.wildcards.get(name, name)}.{kind}")
        if path.is_file() and _MAKER.encode() in path.read_bytes():
            path.unlink()


def _contents(figure: Figure, kinds: Collection[str]) -> dict[str, bytes]:
    contents = {}
    pictures = {"png", *_FULL_COLOUR}.intersection(kinds)
    if pictures or "pdf" in kinds:
        contents["pdf"] = _drawn(figure, "pdf", CreationDate=None)
    if pictures:
        dpi = getattr(figure, "files_dpi", figure.dpi)
        with closing(pypdfium2.PdfDocument(contents["pdf"])) as document:
            rendered = document[0].render(scale=dpi / 72, rev_byteorder=True, prefer_bgrx=True)
            picture = rendered.to_pil().convert("RGB")
        for kind in pictures:
            file = io.BytesIO()
            if kind == "png":
                _with_palette(picture, bool(figure.findobj(QuadMesh))).save(file, "png", dpi=(dpi, dpi))
            else:
                picture.save(file, dpi=(dpi, dpi), **_FULL_COLOUR[kind])
            contents[kind] = file.getvalue()
    if "svg" in kinds:
        contents["svg"] = _drawn(figure, "svg", Date=None)
    if "eps" in kinds:
        contents["eps"] = _as_eps(figure)
    return contents


def _drawn(figure: Figure, kind: str, **metadata: None) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, metadata={"Creator": _MAKER, **metadata})
    return file.getvalue()


def _as_eps(figure: Figure) -> bytes:
    """EPS has no transparency, and one band would hide another. So what lies behind the lines is an image."""
    before = {axes: axes.get_rasterization_zorder() for axes in figure.axes}
    for axes in figure.axes:
        axes.set_rasterization_zorder(1.5)
    try:
        return re.sub(rb"%%CreationDate: .*\n", b"", _drawn(figure, "eps"))
    finally:
        for axes, order in before.items():
            axes.set_rasterization_zorder(order)


def _with_palette(picture: Image.Image, has_colour_scale: bool) -> Image.Image:
    """With a palette a PNG is a third of the size, which keeps the page light."""
    if has_colour_scale:  # The octree is quicker, but would merge neighbouring shades of a scale.
        return picture.quantize(256, Image.Quantize.MAXCOVERAGE)
    indexed = picture.point(_APART_FROM_WHITE * 3).quantize(_PALETTE, Image.Quantize.FASTOCTREE)
    indexed.putpalette([min(round(value / _DIMMING), 255) for value in indexed.getpalette() or []])
    return indexed
