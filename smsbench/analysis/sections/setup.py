"""Where the numbers come from: software, hardware and the config."""

import json
from collections.abc import Iterator

from smsbench.analysis.document import Notice, Section, Table
from smsbench.analysis.results import Results


def setup_section(results: Results, made_by: str) -> Section:
    rows, manifest = results.solves, results.manifest
    keys = ("cpu", "cores", "versions", "fingerprint")
    facts = [pair for key in keys for pair in _flat(key, manifest.get(key))]
    for name, values in (
        ("solvers", (rows.solver + " " + rows.solver_version.fillna("")).str.strip()),
        ("seeds", rows.seed),
        ("threads", rows.threads[rows.threads > 0]),
    ):
        if text := ", ".join(map(str, values.unique())):
            facts.append((name, text))
    facts += _flat("config", manifest.get("config"))
    facts.append(("report made by", made_by))
    table = Table(
        name="setup",
        title="Hardware, software and config",
        header=["item", "value"],
        rows=facts,
        prose=True,
    )
    unknown = Notice("Without manifest.json, hardware and config are unknown.", is_serious=False)
    return Section("Setup", [table] if manifest else [unknown, table])


def _flat(key: str, value: object) -> Iterator[tuple[str, str]]:
    """Nested settings under dotted keys. A variant's options stay on one line."""
    if isinstance(value, dict) and not key.startswith("config.solve.variants."):
        for name, inner in value.items():
            yield from _flat(f"{key}.{name}", inner)
    elif isinstance(value, dict):
        given = {name: inner for name, inner in value.items() if inner is not None}
        yield key, json.dumps(given, ensure_ascii=False)
    elif isinstance(value, list):
        yield key, ", ".join(map(str, value))
    elif value is not None:
        yield key, value if isinstance(value, str) else json.dumps(value)
