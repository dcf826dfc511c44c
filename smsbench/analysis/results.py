"""A result folder in memory: its three tables and its manifest."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from smsbench.analysis.solves import inferred_scopes, judged, solve_label
from smsbench.analysis.tables import Row, read_table, rows_of
from smsbench.errors import FileError
from smsbench.experiment.records import CutRow, RecognitionRow, SolveRow
from smsbench.experiment.tables import columns_of
from smsbench.files import StrPath, read_text

NEWEST_FORMAT = 1
JOB = ["instance", "variant", "solver", "settings", "seed", "scope"]
COUNTS = ("subproblems", "max_jobs", "filtered_subproblems", "filtered_max_jobs")

# Without one of these a figure or a check would be wrong, not merely absent.
_RECOGNITION_COLUMNS = ("instance", "profile", "status", *COUNTS, "total_s")
_SOLVE_COLUMNS = (
    *("instance", "variant", "solver", "settings", "seed", "time_limit_s", "status"),
    *("primal_bound", "dual_bound", "cuts_exact", "total_s", "verdict"),
)


@dataclass(frozen=True, kw_only=True)
class Results:
    """The three tables as DataFrames. A table or manifest that the folder lacks is empty."""

    name: str
    recognition: pd.DataFrame = field(repr=False)
    cuts: pd.DataFrame = field(repr=False)
    solves: pd.DataFrame = field(repr=False)
    manifest: Mapping[str, Any] = field(repr=False)
    scopes_inferred: bool = field(repr=False)

    @property
    def is_empty(self) -> bool:
        return self.recognition.empty and self.cuts.empty and self.solves.empty

    @property
    def variants(self) -> dict[str, dict[str, Any]]:
        """The keys that the config gave each variant."""
        return _variants(self.manifest)


def load_results(path: StrPath) -> Results:
    folder = Path(path)
    if not folder.is_dir():
        raise FileError(path, "is a file, not a folder" if folder.exists() else "no such folder")
    manifest = _read_manifest(folder / "manifest.json")
    recognition_csv, cuts_csv, solves_csv = (
        folder / f"{name}.csv" for name in ("recognition", "cuts", "solves")
    )
    if not (recognition_csv.exists() or cuts_csv.exists() or solves_csv.exists()):
        raise FileError(path, "holds no recognition.csv, cuts.csv or solves.csv")

    recognition = read_table(recognition_csv, RecognitionRow, _RECOGNITION_COLUMNS)
    cuts = read_table(cuts_csv, CutRow, columns_of(CutRow))
    solves = read_table(solves_csv, SolveRow, _SOLVE_COLUMNS)
    if scopes_inferred := "scope" not in solves.attrs["header"] and not solves.empty:
        solves["scope"] = inferred_scopes(solves)
    _refuse_repeats(recognition_csv, recognition, ["instance", "profile"], recognition_label)
    _refuse_repeats(solves_csv, solves, [*JOB, "time_limit_s", "threads"], solve_label)
    return Results(
        name=str(manifest.get("name") or folder.resolve().name),
        recognition=recognition,
        cuts=cuts,
        solves=judged(_in_config_order(solves, manifest)),
        manifest=manifest,
        scopes_inferred=scopes_inferred,
    )


def recognition_label(row: Row) -> str:
    return f"{row.instance} (recognition, {row.profile})"


def _read_manifest(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        manifest = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise FileError(path, f"line {error.lineno} is not JSON: {error.msg}") from error
    if not isinstance(manifest, dict) or not isinstance(manifest.get("format"), int):
        raise FileError(path, 'is no smsbench manifest: it has no whole number under "format"')
    if manifest["format"] > NEWEST_FORMAT:
        cause = f"has format {manifest['format']}, and this smsbench reads up to {NEWEST_FORMAT}"
        raise FileError(path, f"{cause}; upgrade smsbench")
    return manifest


def _refuse_repeats(
    path: Path, table: pd.DataFrame, keys: list[str], label: Callable[[Row], str]
) -> None:
    """A job that stood twice in a table would weigh twice in every mean."""
    for _, rows in table[table.duplicated(keys, keep=False)].groupby(keys, dropna=False):
        raise FileError(path, f"has {len(rows)} rows for {label(rows_of(rows)[0])}; keep one")


def _variants(manifest: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    found: Any = manifest
    for key in ("config", "solve", "variants"):
        found = found.get(key) if isinstance(found, dict) else None
    if not isinstance(found, dict):
        return {}
    return {name: keys if isinstance(keys, dict) else {} for name, keys in found.items()}


def _in_config_order(solves: pd.DataFrame, manifest: Mapping[str, Any]) -> pd.DataFrame:
    """The config names the baseline, even if the table was sorted or its first job is missing."""
    rank = [*_variants(manifest), *solves.variant.unique()].index
    return solves.sort_values(
        "variant", key=lambda names: names.map(rank), kind="stable", ignore_index=True
    )
