"""DataFrames and Parquet files."""

from collections.abc import Sequence

import pandas as pd

from maples.survey.files import limits
from maples.survey.files.cells import Cells, Source, as_text
from maples.survey.files.content import Content
from maples.survey.files.decoding import trim


def open_frame(frame: pd.DataFrame) -> Source:
    limits.check_shape(len(frame), len(frame.columns), "the DataFrame")
    # `pandas.read_spss` leaves the file's labels and missing codes here.
    labels, missing = (frame.attrs.get(key) or {} for key in ("variable_value_labels", "missing_ranges"))
    frame = pd.DataFrame(frame, copy=False)  # without them, since pandas copies them for each column
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def cells(column: pd.Series) -> Cells:
        ranges = [(entry["lo"], entry["hi"]) for entry in missing.get(column.name, ())]
        return Cells.of(column, labels=labels.get(column.name), user_missing=ranges)

    names = [trim(as_text(name)) for name in frame.columns]
    return Source("the DataFrame", names, lambda places: [cells(frame.iloc[:, at]) for at in places])


def open_parquet(content: Content) -> Source:
    from pyarrow import parquet

    with parquet.ParquetFile(content.seekable()) as file:
        names = file.schema_arrow.names
        limits.check_shape(file.metadata.num_rows, len(names), content.name)

    def read(places: Sequence[int]) -> list[Cells]:
        with parquet.ParquetFile(content.seekable()) as file:
            columns = (file.read([names[place]], use_threads=False).column(0) for place in places)
            return [Cells.of(column.to_pandas()) for column in columns]

    return Source(content.name, [trim(name) for name in names], read)
