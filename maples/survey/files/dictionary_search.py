"""Find the dictionary that lies beside a file of fixed-width text."""

import os
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from pathlib import Path

from maples.errors import MaplesError
from maples.survey.files.archive import Archive
from maples.survey.files.content import Content, kind_of, reading
from maples.survey.files.dictionary import read_dictionary
from maples.survey.files.dictionary_fit import check_fit
from maples.survey.files.location import file_on_disk, open_path


def find_dictionary(path: str | os.PathLike[str]) -> Path | None:
    """The `.dct` in the file's folder that fits it. None also for a zip that brings its own."""
    content, archive, _ = open_path(path, "survey file")
    with reading(content.name):
        if kind_of(content) != "text" or (archive and dictionary_within(archive, content)):
            return None
        files = sorted(file_on_disk(path).parent.glob("*.[dD][cC][tT]"))
        found = _best_fit(content, (Content.of(file) for file in files if file.is_file()))
    return found.path if found else None


def dictionaries_in(archive: Archive) -> list[str]:
    return [name for name in archive.names if name.lower().endswith(".dct")]


def dictionary_within(archive: Archive, content: Content) -> Content | None:
    """The archive's dictionary for one of its files. A namesake is meant, even if it does not fit."""
    candidates = [archive.content(name) for name in dictionaries_in(archive)]
    namesakes = [each for each in candidates if _stem(each) == _stem(content)]
    return _best_fit(content, candidates) or (
        namesakes[0] if namesakes and not _has_header(content) else None
    )


def _has_header(content: Content) -> bool:
    """Whether the first line has names with a separator between them."""
    return bool(re.match(rb'[^\r\n]*[A-Za-z][\w"]*[,;|\t]"?[A-Za-z]', content.start[:300]))


def _stem(content: Content) -> str:
    return Path(content.name).name.lower().partition(".")[0]


def _best_fit(content: Content, candidates: Iterable[Content]) -> Content | None:
    """Of those that fit, one that describes whole lines, and then the nearest in name."""
    scores = {}
    for candidate in candidates:
        try:
            with reading(candidate.name):
                shapes = check_fit(content, read_dictionary(candidate))
        except MaplesError:
            continue
        whole = all(shape.length == shape.width for shape in shapes)
        likeness = SequenceMatcher(None, _stem(content), _stem(candidate)).ratio()
        if whole or (likeness > 0.7 and not _has_header(content)):
            scores[candidate] = (whole, likeness)
    return max(scores, key=scores.__getitem__, default=None)
