"""Export and import."""

import json

import numpy as np
import pandas as pd
import pytest
from analysis.synthetic import fail, make_runs, write_store

from myco_lab import load_runs
from myco_lab.analysis.exchange.competition_file import read_results
from myco_lab.cli.main import main
from myco_lab.core.errors import UsageError

ERRORS = np.outer(0.5 ** np.arange(16), [1000.5, 3.25, 7e-5])
ROWS = [*([repr(x) for x in row] for row in ERRORS.tolist()), ["200000", "200000", "150000"]]


def text_of(rows=ROWS, separator=" ", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def changed(row, column, cell):
    rows = [list(own) for own in ROWS]
    rows[row][column] = cell
    return text_of(rows, ";")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    variants = {"=1+1": {"roi": "on"}, "../a b": {"roi": "off"}}
    runs = make_runs(variants, lambda s, f: -20 * (f == 1), functions=2, runs=30)
    runs.loc[runs["error"] == 0, "evaluations"] = 150_000
    folder = write_store(fail(runs, [119]), tmp_path_factory.mktemp("store"))
    assert main(["export", str(folder)]) == 0
    return folder


def test_csv_and_parquet_hold_every_run_exactly(store):
    runs = load_runs(store)
    from_csv = pd.read_csv(store / "export/runs.csv", engine="pyarrow")
    from_parquet = pd.read_parquet(store / "export/runs.parquet")
    for table in (from_csv, from_parquet):
        np.testing.assert_array_equal(table["error"], runs["error"])
        np.testing.assert_array_equal(
            table.filter(like="checkpoint_"), runs["checkpoints"].tolist()
        )
        assert json.loads(table["settings"][0]) == runs["settings"][0]
    assert set(from_csv["variant"]) == {"'=1+1", "../a b"}
    assert set(from_parquet["variant"]) == {"=1+1", "../a b"}


def test_competition_files_are_17_by_30_and_import_back(store, tmp_path, capsys):
    folder = store / "export/competition"
    solved = np.loadtxt(folder / "cec2022_D10_200000_v1/1+1_1_10.txt")
    assert solved.shape == (17, 30)
    assert (solved[15:].T == [1e-8, 150_000]).all()
    for expected in ("Imported 119 runs", "119 were there already"):
        assert main(["import", str(tmp_path), str(folder)]) == 0
        assert expected in capsys.readouterr().out
    original, imported = load_runs(store).query("status == 'ok'"), load_runs(tmp_path)
    for column in ("checkpoints", "evaluations", "function", "budget"):
        np.testing.assert_array_equal(imported[column].tolist(), original[column].tolist())


def test_iohinspector_reads_the_logs(store):
    import iohinspector

    manager = iohinspector.DataManager()
    manager.add_folder(str(store / "export/ioh"))
    data = manager.load(monotonic=False, include_meta_data=True).to_pandas()
    runs = load_runs(store).query("status == 'ok'").set_index(["variant", "function", "run"])
    logs = data.groupby(["algorithm_name", "function_id", "run_id"])
    assert len(logs) == len(runs)
    for key, log in logs:
        run = runs.loc[key]
        assert log[["evaluations", "raw_y"]].iloc[-1].tolist() == [run["evaluations"], run["error"]]
        assert log[["evaluations", "raw_y"]].iloc[0].tolist() == [200, run["checkpoints"][0]]


HEADER = ["Run 1", "Run 2", "Run 3"]
SAVED = {
    "spaces": ("   " + text_of(separator="   ")).encode(),
    "tabs and a trailing one": text_of(separator="\t", end="\t\n").encode(),
    "commas": text_of(separator=",").encode(),
    "commas and spaces": text_of(separator=", ").encode(),
    "decimal commas": text_of(separator=";").replace(".", ",").encode(),
    "decimal commas and tabs": text_of(separator="\t").replace(".", ",").encode(),
    "mark, CRLF and header": text_of([HEADER, *ROWS], ",", "\r\n").encode("utf-8-sig"),
    "header with spaces": text_of([HEADER, *ROWS]).encode(),
    "numbered header": text_of([["1", "2", "3"], *ROWS], ";").encode(),
    "UTF-16": text_of(separator="\t").encode("utf-16"),
    "title in a code page": ("Résultats\n\n" + text_of() + "\n\n").encode("cp1252"),
    "pandas": pd.DataFrame(ROWS).to_csv().encode(),
    "quoted": text_of([[f'"{cell}"' for cell in row] for row in ROWS], ",").encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_files_read_alike_however_they_were_saved(data, tmp_path):
    (tmp_path / "file").write_bytes(data)
    errors, evaluations = read_results(tmp_path / "file")
    assert (errors.tolist(), evaluations.tolist()) == (ERRORS.T.tolist(), [2e5, 2e5, 1.5e5])


REFUSED = {
    "the file is empty": "\n",
    "16 rows of numbers": text_of(ROWS[:16]),
    "transpose it": text_of(zip(*ROWS, strict=True)),
    'line 3: "n/a" is not': changed(2, 1, "n/a"),
    "line 3 has 2 numbers": changed(2, 2, ""),
    "row 3, run 2: nan is not finite": changed(2, 1, "NaN"),
    "row 16, run 1: -4 is negative": changed(15, 0, "-4"),
    "row 3, run 2: 99 is above the row before": changed(2, 1, "99"),
    "row 17, run 1: 0.5 is not a number of evaluations": changed(16, 0, "0.5"),
    "thousands separator": changed(16, 0, "200,000"),
    "beyond the limit": "1 " * 600_000,
    "not a text file": "PK\3\4\0\0",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(cause, tmp_path):
    (tmp_path / "file").write_text(REFUSED[cause])
    with pytest.raises(UsageError, match=cause):
        read_results(tmp_path / "file")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("results.txt", "Name_F_D"), ("A_10_4.txt", "no dimension 4"), ("A_1_20.txt", "--budget")],
)
def test_one_bad_file_stops_the_whole_import(name, cause, tmp_path, capsys):
    files = [tmp_path / "A_1_10.txt", tmp_path / name]
    for file in files:
        file.write_text(text_of())
    assert main(["import", str(tmp_path / "store"), *map(str, files)]) != 0
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "store").exists()
