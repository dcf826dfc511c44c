"""A result folder: three tables and a manifest to publish, and the store and logs behind them."""

import json
import logging
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from smsbench.errors import FileError
from smsbench.experiment.batch.lock import locked
from smsbench.experiment.batch.store import Store
from smsbench.experiment.records import CutRow, RecognitionRow, SolveResult, SolveRow
from smsbench.experiment.tables import write_csv
from smsbench.files import os_cause, replacing

log = logging.getLogger(__name__)

_PUBLISHED = ("recognition.csv", "solves.csv", "cuts.csv", "manifest.json")


class ResultFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.logs = path / "logs"
        self.store = Store(path / "store.sqlite")

    def published(self) -> list[Path]:
        return [self.path / name for name in _PUBLISHED if (self.path / name).is_file()]

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other runners out."""
        with ExitStack() as stack:
            try:
                self.logs.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(self.path))
                self.store.is_claimed = True
                if not self.store.path.exists():
                    self._keep_foreign_tables()
                    self.store.save({})
            except OSError as error:
                raise FileError(self.path, f"cannot write: {os_cause(error)}") from error
            yield

    def publish(
        self, rows: Sequence[RecognitionRow | SolveResult], manifest: dict[str, Any]
    ) -> None:
        """All four files are written before any replaces its predecessor."""
        solves = [row for row in rows if isinstance(row, SolveResult)]
        with ExitStack() as stack:
            streams = [stack.enter_context(replacing(self.path / name)) for name in _PUBLISHED]
            recognition_csv, solves_csv, cuts_csv, manifest_json = streams
            write_csv(
                recognition_csv, RecognitionRow, (r for r in rows if isinstance(r, RecognitionRow))
            )
            write_csv(solves_csv, SolveRow, solves)
            write_csv(cuts_csv, CutRow, (cut for row in solves for cut in row.cut_rows))
            manifest_json.write(json.dumps(manifest, indent=2, allow_nan=False) + "\n")
            for stream in streams:
                stream.flush()

    def _keep_foreign_tables(self) -> None:
        """Tables without a store, as in a clone, could not be written again. So they are kept."""
        if not (tables := self.published()):
            return
        aside = next(p for n in count(1) if not (p := self.path / f"earlier-{n}").exists())
        aside.mkdir()
        for table in tables:
            shutil.copy2(table, aside)
        log.warning(
            "%s has tables but no store, so all jobs run; the tables are kept in %s",
            self.path,
            aside,
        )
