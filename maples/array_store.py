"""Arrays on disk: a JSON header and named arrays, dense or sparse, each read only when it is asked for.

A store is a zip archive of `.npy` files, which `numpy.load` opens too. It holds one record, or one
for each imputation. It has no pickles and no times, so the same content gives the same bytes.
"""

import json
import os
import struct
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

_HEADER = "header.json"
_SPARSE_PARTS = ("data", "indices", "indptr", "shape")
_LENGTHS_AT = 26
"""Where a zip entry's own header gives the lengths of its name and its extra field, before the data."""


def save_arrays(path: Path, header: Any, arrays: Mapping[str, Any], *, compress: bool = True) -> None:
    """`header` is anything that JSON can hold. A sparse array comes back as a CSR array."""
    save_records(path, [(header, arrays)], compress=compress)


def save_records(
    path: Path, records: Iterable[tuple[Any, Mapping[str, Any]]], *, compress: bool = True
) -> None:
    """Several pairs of a header and arrays. Only one is held at a time, so they may come from a generator."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:

        def entry(name: str) -> IO[bytes]:
            return archive.open(name, "w", force_zip64=True)  # unlike `writestr`, this stamps no time

        for number, (header, arrays) in enumerate(records):
            with entry(f"{number}/{_HEADER}") as file:
                file.write(json.dumps(header).encode())
            for name, array in _dense(arrays):
                with entry(f"{number}/{name}.npy") as file:
                    np.save(file, array, allow_pickle=False)


def _dense(arrays: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, array in arrays.items():
        if "/" in name:
            raise ValueError(f"An array's name cannot hold a slash: {name!r}")
        if hasattr(array, "tocsr"):
            rows = array.tocsr()
            yield from ((f"{name}/{part}", getattr(rows, part)) for part in _SPARSE_PARTS)
        else:
            yield name, array


def count_records(path: Path) -> int:
    with zipfile.ZipFile(path) as archive:
        return sum(name.endswith(f"/{_HEADER}") for name in archive.namelist())


class StoredArrays(Mapping[str, Any]):
    """One record of a store. An array is read anew each time, and no file stays open."""

    def __init__(self, path: Path, record: int = 0) -> None:
        self._path, self._folder = path, f"{record}/"
        with zipfile.ZipFile(path) as archive:
            self.header: Any = json.loads(archive.read(self._folder + _HEADER))
            entries = {e.filename: e for e in archive.infolist() if e.filename.startswith(self._folder)}
        self._entries = entries
        stems = [name.removesuffix(".npy").split("/") for name in entries if name.endswith(".npy")]
        self._is_sparse = {name: bool(part) for _, name, *part in stems}

    def __getitem__(self, name: str) -> Any:
        if not self._is_sparse[name]:
            return self._read(name)
        *parts, shape = (self._read(f"{name}/{part}") for part in _SPARSE_PARTS)
        from scipy import sparse

        return sparse.csr_array(tuple(parts), shape=tuple(shape.tolist()))

    def _read(self, name: str) -> Any:
        """`numpy.load` would list the whole archive for each array, in a time that grows with the records."""
        entry = self._entries[f"{self._folder}{name}.npy"]
        with Path(self._path).open("rb") as file:
            file.seek(entry.header_offset + _LENGTHS_AT)
            file.seek(sum(struct.unpack("<HH", file.read(4))), os.SEEK_CUR)
            return np.lib.format.read_array(zipfile.ZipExtFile(file, "r", entry), allow_pickle=False)

    def __contains__(self, name: object) -> bool:
        return name in self._is_sparse

    def __iter__(self) -> Iterator[str]:
        return iter(self._is_sparse)

    def __len__(self) -> int:
        return len(self._is_sparse)
