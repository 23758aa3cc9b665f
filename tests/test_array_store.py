import time

import numpy as np
import pytest
from scipy import sparse

from maples.array_store import StoredArrays, count_records, save_arrays, save_records


def test_records_come_back_as_they_were_saved(tmp_path):
    rng = np.random.default_rng(0)
    # The last rows and columns are empty, so the shape cannot be told from the values.
    sums = np.pad(rng.poisson(0.5, (4, 3)).astype(float), (0, 2))
    arrays = {"sums": sparse.coo_array(sums), "months": np.array([1.5, np.inf, np.nan], "f4")}
    save_records(tmp_path / "s", (({"draw": n, "name": "Côte"}, arrays) for n in range(11)))

    stored = StoredArrays(tmp_path / "s", 1)
    assert count_records(tmp_path / "s") == 11
    assert (stored.header, list(stored)) == ({"draw": 1, "name": "Côte"}, ["sums", "months"])
    np.testing.assert_array_equal(stored["sums"].toarray(), sums, strict=True)
    np.testing.assert_array_equal(stored["months"], arrays["months"], strict=True)


def test_the_same_content_gives_the_same_bytes_on_another_day(tmp_path, monkeypatch):
    save_arrays(tmp_path / "a", [1], {"x": np.arange(9)})
    monkeypatch.setattr(time, "time", lambda: 1e9)
    save_arrays(tmp_path / "b", [1], {"x": np.arange(9)})
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_nothing_is_pickled(tmp_path):
    with pytest.raises(ValueError, match="allow_pickle"):
        save_arrays(tmp_path / "s", {}, {"x": np.array([{}])})


def test_reading_an_array_does_not_list_the_whole_archive_again(tmp_path, monkeypatch):
    save_records(tmp_path / "store", [({}, {"a": np.arange(3) + record}) for record in range(3)])
    last = StoredArrays(tmp_path / "store", 2)
    monkeypatch.delattr("zipfile.ZipFile")
    assert last["a"].tolist() == [2, 3, 4]
