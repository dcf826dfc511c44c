"""manifest.json: what was run, with what and on what. It holds no absolute path and no address."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from smsbench.experiment.batch.environment import Environment, this_environment
from smsbench.experiment.batch.finished import Finished
from smsbench.experiment.batch.plan import Plan

FORMAT = 1


def describe_run(plan: Plan, results: Iterable[Finished]) -> dict[str, Any]:
    """The facts at the top are those behind most rows, which a cluster may have made."""
    places = Counter(finished.environment for finished in results if not finished.was_interrupted)
    used = [(place, jobs) for place, jobs in places.most_common() if place is not None]
    return {
        "format": FORMAT,
        "name": plan.config.name,
        "config": _publishable_config(plan),
        **_facts(used[0][0] if used else this_environment()),
        "jobs": len(plan.jobs),
        "finished_jobs": places.total(),
        "skipped_instances": len(plan.skipped),
        "environments": [_facts(place) | {"jobs": jobs} for place, jobs in used],
    }


def _facts(environment: Environment) -> dict[str, Any]:
    return {
        "versions": dict(environment.versions),
        "fingerprint": environment.fingerprint,
        "cpu": environment.cpu,
        "cores": environment.cores,
    }


def _publishable_config(plan: Plan) -> dict[str, Any]:
    config: dict[str, Any] = json.loads(plan.config.model_dump_json(exclude_none=True))
    config["executor"] = plan.config.executor.model_dump(include={"kind", "jobs"})
    config["instances"] = [_publishable_entry(entry) for entry in config["instances"]]
    for key in config.keys() & {"instance_dir", "solu"}:
        config[key] = _without_home(config[key])
    if plan.config.solve is not None:
        config["solve"]["variants"] = {
            name: json.loads(variant.model_dump_json(exclude_defaults=True))
            for name, variant in plan.config.solve.variants.items()
        }
    return config


def _publishable_entry(entry: str | dict[str, list[str]]) -> object:
    if isinstance(entry, str):
        return _without_home(entry)
    return {key: [_without_home(text) for text in texts] for key, texts in entry.items()}


def _without_home(path: str) -> str:
    return PurePath(path).name if PurePath(path).is_absolute() else path
