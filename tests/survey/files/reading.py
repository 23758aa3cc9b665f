"""What the readers' tests share."""

from maples.survey.files.formats import open_source


def columns_of(source, expected=(), dictionary=None):
    opened = open_source(source, expected, dictionary)
    return dict(zip(opened.names, opened.read(range(len(opened.names))), strict=True))


def by_row(cells, what="text"):
    values = list(getattr(cells, what))
    return [values[code] for code in cells.codes]


def texts_of(*arguments, **keywords):
    return {name: by_row(cells) for name, cells in columns_of(*arguments, **keywords).items()}
