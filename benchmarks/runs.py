"""Run a config for a benchmark script, and average its times."""

import argparse
import subprocess
import sys
from pathlib import Path

import yaml
from tables import ROOT, Solve, sound_rows

from smsbench.analysis.statistics import shifted_geometric_mean

PEERS = ("baseline", "cp-sat")  # variants that no change of smsbench's code speeds up


def parse_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--fresh", action="store_true", help="run all but the peers again")
    parser.add_argument("--tables-only", action="store_true", help="from results/, with no run")
    options = parser.parse_args()
    if not (options.data / "classic").is_dir():
        parser.error(f"{options.data} has no folder classic; see docs/performance.md")
    return options


def run(name: str, options: argparse.Namespace) -> list[Solve]:
    config, folder = ROOT / "configs" / f"{name}.yaml", ROOT / "results" / name
    command = [sys.executable, "-m", "smsbench", "run", str(config), "--out", str(folder)]
    command += ["--jobs", str(options.jobs)]
    if options.fresh:
        variants = yaml.safe_load(config.read_text())["solve"]["variants"]
        ours = ",".join(variant for variant in variants if variant not in PEERS)
        subprocess.run([*command, "--fresh", "--variants", ours], stdout=sys.stderr)
    if not options.tables_only and subprocess.run(command, stdout=sys.stderr).returncode:
        sys.exit(f"the run of {name} failed, so no figures are given")
    return sound_rows(name)


def mean_seconds(rows: list[Solve]) -> float:
    return shifted_geometric_mean([row.charged_s for row in rows], shift=1)
