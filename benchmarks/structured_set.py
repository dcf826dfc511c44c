"""The models of configs/structured.yaml, hard.yaml and engines.yaml.

The set is fixed. Defaults are tuned on other seeds of the generators, never on these models.
"""

import shutil
from dataclasses import replace
from pathlib import Path

from smsbench.mip import Mip, write
from smsbench.problems import (
    aircraft_landing,
    flow_shop,
    job_shop,
    weighted_completion,
    weighted_tardiness,
)
from smsbench.problems.sequencing import random_sequencing, random_signs

SEED = 2022
REAL = ("miplib/neos-3046615-murg", "miplib/neos16", "models/jssp_*")
HARD = ("supportcase26", "neos-5107597-kakapo", "fhnw-schedule-paira100", "ic97_potential")


def generated(classic: Path) -> dict[str, Mip]:
    models = {}
    for n in (12, 16, 20, 25):
        models[f"wc{n}"] = weighted_completion.big_m(weighted_completion.generate(n, SEED))
    for n in (12, 15):
        models[f"wt{n}"] = weighted_tardiness.big_m(weighted_tardiness.generate(n, SEED))
    for n, m in ((8, 5), (11, 4)):
        models[f"flow{n}x{m}"] = flow_shop.big_m(flow_shop.generate(n, m, SEED))
    for name in ("airland2", "airland4"):
        planes = aircraft_landing.read_orlib(classic / "airland" / f"{name}.txt")
        models[name] = aircraft_landing.big_m(planes)
    # la01 and la06 are among the real models.
    for name in ("la02", "la03", "la04", "la05", "la07", "la08", "la09", "la10"):
        models[name] = job_shop.big_m(job_shop.read_jsplib(classic / "jobshop" / name))
    return models


def prepare(data: Path, instances: Path) -> None:
    """Fill the folders `structured` and `hard`. Equal data gives equal files, so runs resume."""
    for folder in ("structured", "hard"):
        (instances / folder).mkdir(exist_ok=True)
    for name, mip in generated(data / "classic").items():
        write(replace(mip, name=name), instances / "structured" / f"{name}.mps.gz")
    for pattern in REAL:
        for path in data.glob(f"{pattern}.mps.gz"):
            shutil.copyfile(path, instances / "structured" / path.name)
    for name in HARD:
        shutil.copyfile(data / "miplib" / f"{name}.mps.gz", instances / "hard" / f"{name}.mps.gz")


def mixed_machine() -> Mip:
    """15 jobs with setups, of which half gain from ending late."""
    jobs = weighted_completion.generate(15, SEED)
    jobs = replace(jobs, weights=random_signs(15, 0.5, SEED) * jobs.weights)
    mip = weighted_completion.big_m(jobs, sequencing=random_sequencing(15, 0.0, 10, SEED))
    return replace(mip, name="mixed15")


def prepare_frontier(data: Path, instances: Path) -> None:
    """Fill `frontier` with what `structured` lacks, and with the known optima of both."""
    (folder := instances / "frontier").mkdir(exist_ok=True)
    write(mixed_machine(), folder / "mixed15.mps.gz")
    for entry in (data / "frontier" / "frontier.test").read_text().split():
        path = data / "frontier" / entry
        if not (instances / "structured" / path.name).exists():
            shutil.copyfile(path, folder / path.name)
    sources = (instances / "structured.solu", data / "frontier" / "optima.solu")
    lines = [line for path in sources for line in path.read_text().splitlines()]
    by_name = {line.split()[1]: line for line in lines if line.startswith("=")}
    (folder / "optima.solu").write_text("\n".join([*by_name.values(), "=unkn= mixed15\n"]))
