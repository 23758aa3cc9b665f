"""Open a survey of any format. A format's library is imported only when such a file is opened."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from os import PathLike

import pandas as pd

from maples.errors import MaplesError
from maples.survey.files.archive import Archive, is_workbook, listed
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content, kind_of, reading
from maples.survey.files.dictionary import Dictionary, read_dictionary
from maples.survey.files.dictionary_search import dictionaries_in, dictionary_within, find_dictionary
from maples.survey.files.fixed_width import open_fixed_width
from maples.survey.files.frames import open_frame, open_parquet
from maples.survey.files.location import Located, open_path
from maples.survey.files.statistical import open_statistical
from maples.survey.files.text import open_text
from maples.survey.files.workbook import open_workbook

_NOT_READ = {
    "xls": "is an old or password-protected workbook. Save it as .xlsx or CSV.",
    "zip": "is an archive within an archive. Unpack the outer one first.",
    "other archive": "is an archive, but no zip. Unpack it first.",
    "page": "is a web page, such as a site's login page. Download the survey again.",
    "dictionary": "is a dictionary. Give it as `dictionary`, and the file that it describes as the survey.",
}


def open_source(
    source: str | PathLike[str] | pd.DataFrame,
    expected: Collection[str] = (),
    dictionary: str | PathLike[str] | None = None,
) -> Source:
    """`expected` are lower-case names of columns, which help to find the header and to choose among tables.

    `dictionary` is the Stata dictionary of fixed-width text.
    """
    if isinstance(source, pd.DataFrame):
        if dictionary is not None:
            raise MaplesError("A DataFrame needs no `dictionary`, which is for fixed-width text. Remove it.")
        return open_frame(source)
    if not isinstance(source, str | PathLike):
        raise MaplesError(f"A survey is a file's path or a DataFrame, not a {type(source).__name__}.")
    located = open_path(source, "survey file")
    try:
        with reading(located.content.name):
            opened = _open(located, expected, dictionary)
    except MaplesError:
        if dictionary is None:
            _point_to_dictionary(source)
        raise
    if dictionary is None and not opened.has_header:
        _point_to_dictionary(source)

    def read(places: Sequence[int]) -> list[Cells]:
        with reading(opened.file):
            return opened.read(places)

    return replace(opened, read=read)


def _point_to_dictionary(path: str | PathLike[str]) -> None:
    """One that lies beside the file is not used unasked, or a workflow would miss that it has changed."""
    if found := find_dictionary(path):
        raise MaplesError(
            f"{path} is fixed-width text, and the dictionary beside it fits. Add `dictionary: "
            f"{found.as_posix()}` beside its `survey` (--dictionary, or --linked-dictionary)."
        ) from None


def _open(located: Located, expected: Collection[str], dictionary: str | PathLike[str] | None) -> Source:
    content, archive, part = located
    kind = "xlsx" if is_workbook(content) else kind_of(content)
    if kind in _NOT_READ:
        raise MaplesError(f"{content.name} {_NOT_READ[kind]}")
    if dictionary is not None and kind != "text":
        raise MaplesError(
            f"{content.name} names its own columns. Remove `dictionary`, which is for fixed-width text."
        )
    if kind == "r":
        from maples.survey.files.r_tables import open_r

        return open_r(content, expected, part)
    if kind == "xlsx":
        return open_workbook(content, expected, part)
    if part:
        raise MaplesError(f"{content.name} is no archive, so it holds no '{part}'. Check the path.")
    if kind == "parquet":
        return open_parquet(content)
    if kind != "text":
        return open_statistical(content, kind)
    if dictionary is not None:
        return open_fixed_width(content, _read(open_path(dictionary, "dictionary", _the_dictionary).content))
    if archive and (own := dictionary_within(archive, content)):
        return open_fixed_width(content, _read(own))
    return open_text(content, expected)


def _read(dictionary: Content) -> Dictionary:
    with reading(dictionary.name):
        return read_dictionary(dictionary)


def _the_dictionary(archive: Archive) -> str:
    found = dictionaries_in(archive)
    if len(found) != 1:
        raise MaplesError(
            f"{archive.path} holds {listed(found or archive.names)}. Name the dictionary as "
            f"{archive.path}/NAME."
        )
    return found[0]
