"""A file of any format → columns of cells. Nothing here knows what a column means.

1. `location.py` finds the file, also within an `archive.py`. `content.py` gives its bytes and its format.
2. `formats.py` hands it to that format's reader, which keeps to `limits.py`:
   - delimited text: `text.py`, with `decoding.py` and `delimiters.py`;
   - fixed-width text: `fixed_width.py`, with the `dictionary*.py` files;
   - Stata, SPSS and SAS: `statistical.py`; R: the `r_*.py` files; both with `date_formats.py`;
   - Excel: `workbook.py`, with `sheets.py`; Parquet and DataFrames: `frames.py`.
3. Each reader gives the `Source` and `Cells` of `cells.py`. `date_text.py` parses a date written in a cell.

`side_table.py` reads the small tables that come beside a survey, such as official statistics.
"""
