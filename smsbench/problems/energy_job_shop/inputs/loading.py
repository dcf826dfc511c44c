"""From a file and the options to an instance and its name."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from smsbench.arrays import Floats
from smsbench.errors import FileError, OptionError
from smsbench.files import read_text
from smsbench.problems import job_shop
from smsbench.problems.contract import Option, Options
from smsbench.problems.contract.options import with_defaults
from smsbench.problems.energy_job_shop.costs import drowns_small_costs
from smsbench.problems.energy_job_shop.inputs import family
from smsbench.problems.energy_job_shop.inputs.day_ahead import PriceSource, read_prices
from smsbench.problems.energy_job_shop.inputs.yaml_format import read_instance
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.job_shop.instance import read_jsplib

YAML_ENDINGS = (".yaml", ".yml")
_LARGEST_COST = 1e15
_SOURCE_KEYS = {"prices": "file", "start": "start", "length": "length", "price_column": "column"}
_PRICE_OPTIONS = (
    Option("prices", Path, "Take the prices from this day-ahead table."),
    Option("start", str, "The time of the first period, such as '2021-03-01 00:00'."),
    Option("length", int, "The number of periods: one per row of the table.", least=1, most=10**6),
    Option("price_column", str, "The table's column of prices, if not the first."),
)
_FAMILY_OPTIONS = (
    Option("tariff", str, "Generated prices, without --prices.", "sine", family.TARIFFS),
    Option("horizon", str, "1.5, 1.75, 2 or 2.25 mean machine loads.", "m", (*family.HORIZONS,)),
    Option("ramps", str, "Short, medium, long or random ramps.", "s", (*family.RAMPS,)),
    Option("release", int, "The release of all generated jobs.", default=0, least=0),
    Option("index", int, "Which generated instance: the generator's seed.", default=1, least=0),
)
_SIZE_OPTIONS = (
    Option("jobs", int, "Without a file, generate this many jobs.", least=1, most=1000),
    Option("machines", int, "The machines of generated jobs.", default=4, least=1, most=100),
)
OPTIONS = _PRICE_OPTIONS + _FAMILY_OPTIONS + _SIZE_OPTIONS


def load(path: Path | None, given: Options) -> Instance:
    chosen = with_defaults(given, OPTIONS)
    if path is None:
        if "jobs" not in given:
            raise OptionError("name a YAML file or a Lawrence file, or the jobs to generate")
        classic = job_shop.generate(chosen["jobs"], chosen["machines"], chosen["index"])
        instance = _of_family(classic, given)
    elif _is_classic(path):
        _refuse(given, _SIZE_OPTIONS, "a file")
        instance = _of_family(read_jsplib(path), given)
    else:
        _refuse(given, _FAMILY_OPTIONS + _SIZE_OPTIONS, "a YAML file")
        instance = read_instance(path, partial(_prices, path, given))
    if instance.cost_ceiling > _LARGEST_COST:
        cause = f"costs may reach {instance.cost_ceiling:.3g}, too much to compare them exactly"
        raise FileError(path or given["prices"], f"{cause}; give prices or power in larger units")
    if drowns_small_costs(instance):
        cause = "the largest prices or draws are so far above the others that rounding hides those"
        advice = "to block a period, try a price 1,000 times the usual one"
        raise FileError(path or given["prices"], f"{cause}; {advice}")
    return instance


def name(path: Path | None, given: Options) -> str:
    """As in the thesis, with the prices, the ramps and the horizon: la01_sine_s_m."""
    chosen = with_defaults(given, OPTIONS)
    source = given.get("start") or ("prices" in given and Path(given["prices"]).stem)
    if path is not None and (path.suffix.lower() in YAML_ENDINGS):
        parts = [path.stem, source, given.get("length")]
    else:
        base = "shop{jobs}x{machines}".format(**chosen) if path is None else path.stem
        horizon = given.get("length", chosen["horizon"])
        parts = [base, source or chosen["tariff"], chosen["ramps"], horizon]
        parts += [f"{key}{given[key]}" for key in ("release", "index") if key in given]
    parts.append(given.get("price_column"))
    return "_".join([str(parts[0]), *(re.sub(r"[^\w.+-]+", "-", str(p)) for p in parts[1:] if p)])


def _is_classic(path: Path) -> bool:
    """A classic file opens with its two counts, after any comments."""
    if path.suffix.lower() in YAML_ENDINGS:
        return False
    lines = (line.partition("#")[0].strip() for line in read_text(path).split("\n"))
    return next(filter(None, lines), "")[:1].isdecimal()


def _refuse(given: Options, options: tuple[Option, ...], source: str) -> None:
    for option in options:
        if option.name in given:
            raise OptionError(f"{option.name} is for generated data and does not go with {source}")


def _prices(
    path: Path, given: Options, stated: Floats | PriceSource | None
) -> tuple[Floats, tuple[str, ...]]:
    """Options replace what the file says. A table in place of a list has the list's length."""
    changes = {key: given[option] for option, key in _SOURCE_KEYS.items() if option in given}
    if isinstance(stated, PriceSource):
        stated = replace(stated, column=None) if "file" in changes else stated
        return read_prices(replace(stated, **changes))
    if "file" in changes:
        listed = None if stated is None else len(stated)
        return read_prices(replace(PriceSource(changes["file"], length=listed), **changes))
    if stated is None:
        raise FileError(path, "prices is missing; list them, or name a table with --prices")
    _require_no_table_options(given, "start", "length", "price_column")
    return stated, ()


def _require_no_table_options(given: Options, *names: str) -> None:
    for option in names:
        if option in given:
            raise OptionError(f"{option} is for a table of prices; name one with --prices")


def _of_family(classic: job_shop.Instance, given: Options) -> Instance:
    for one, other in (("horizon", "length"), ("tariff", "prices")):
        if one in given and other in given:
            raise OptionError(f"give {one} or {other}, not both")
    chosen, chains = with_defaults(given, OPTIONS), family.chains_of(classic)
    horizon = chosen["length"] or family.horizon_of(chains, chosen["horizon"])
    if "prices" in given:
        source = PriceSource(given["prices"], chosen["start"], horizon, chosen["price_column"])
        prices, times = read_prices(source)
    else:
        _require_no_table_options(given, "start", "price_column")
        prices, times = family.tariff(chosen["tariff"], horizon), ()
    machines = family.machines_of(chains, chosen["ramps"], chosen["index"])
    return Instance(prices, machines, family.jobs_of(chains, chosen["release"], horizon), times)
