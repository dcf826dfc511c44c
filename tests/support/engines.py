"""Engines against enumeration: each gives a small model's optimum, or declines the model.

    python -m tests.support.engines ENGINE COUNT [--first SEED] [--form FORM] [--cost COST]

runs many seeds outside the suite, and counts the outcomes by form.
"""

import argparse
import math
import pkgutil
from collections import Counter
from dataclasses import replace

import highspy
import numpy as np

import smsbench
from smsbench import registry
from smsbench.errors import UnfitMethodError
from smsbench.mip import worst_violation
from smsbench.mip.switched_rows import unfold
from smsbench.recognition import recognize
from smsbench.search import Clock, Search, Settings, Status
from smsbench.solvers.highs import load_model
from tests.support.forms import COSTS, FORMS, random_model

TOLERANCE = 1e-5


def minimising(mip):
    """The model as an engine gets it."""
    return replace(mip, cost=-mip.cost if mip.maximize else mip.cost, offset=0.0, maximize=False)


def enumerated_optimum(mip):
    """The least cost over all values of the binaries, in a model that minimises.

    It is inf if there is no point, and -inf if there is no least. A branch is left out only if its
    LP shows that it holds nothing better. With the binaries fixed, no big M can mislead HiGHS.
    """
    flat, switches = unfold(mip)
    binary = mip.integer & (mip.col_lower == 0) & (mip.col_upper == 1)
    binaries, others = np.flatnonzero(binary), np.flatnonzero(mip.integer & ~binary)
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    load_model(highs, flat.relaxed(), [])
    fixed = {}

    def least(integers=()):
        for row, (column, value) in switches.items():
            is_on = fixed.get(column) == value
            sides = (flat.row_lower[row], flat.row_upper[row]) if is_on else (-np.inf, np.inf)
            highs.changeRowBounds(row, *sides)
        for column in integers:
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        highs.run()
        status, value = highs.getModelStatus().name, highs.getObjectiveValue()
        for column in integers:
            highs.changeColIntegrality(column, highspy.HighsVarType.kContinuous)
        endless = {"kUnbounded": -math.inf, "kUnboundedOrInfeasible": -math.inf}
        return {"kOptimal": value, "kInfeasible": math.inf, **endless}[status]

    def branch(best):
        if (bound := least()) >= best - 1e-9:
            return best
        if len(fixed) == len(binaries):
            return min(best, least(others) if len(others) else bound)
        column = binaries[len(fixed)]
        for value in (0, 1):
            fixed[column] = value
            highs.changeColBounds(column, value, value)
            best = branch(best)
        del fixed[column]
        highs.changeColBounds(column, 0, 1)
        return best

    return branch(math.inf)


def new_search(mip, **asked):
    def check(point):
        is_point = np.isfinite(point).all() and worst_violation(mip, point) is None
        return mip.objective(point) if is_point else math.inf

    return Search(check=check, asked=Settings(**asked))


def build_engine(engine, mip):
    """`engine` is a class or a name in the registry. Raises `UnfitMethodError`."""
    if isinstance(engine, str):
        engine = pkgutil.resolve_name(registry.ENGINES[engine])
    built = engine(mip, recognize(mip).structure)
    built.load()
    return built


def run_engine(engine, mip, seconds=20, **asked):
    """The status and the search of one run, on a model that minimises."""
    built, search = build_engine(engine, mip), new_search(mip, **asked)
    return built.run(search, Clock(seconds)), search


def check_engine(engine, mip):
    """Fails on a wrong claim. Returns `declined`, or the status that the engine ended with."""
    mip = minimising(mip)
    try:
        status, search = run_engine(engine, mip)
    except UnfitMethodError:
        return "declined"
    optimum = enumerated_optimum(mip)
    slack = TOLERANCE * max(1, abs(optimum)) if math.isfinite(optimum) else 0
    told = f"{mip.name}: {status} in [{search.bound}, {search.cost}], optimum {optimum}"
    assert search.bound <= optimum + slack, told
    assert search.cost >= optimum - 10 * slack, told  # a point may use the rows' tolerance
    if status is Status.OPTIMAL:
        assert search.is_proved, told
        assert search.cost <= optimum + slack, told
    assert status is not Status.INFEASIBLE or optimum == math.inf, told
    assert status is not Status.UNBOUNDED or optimum == -math.inf, told
    return str(status)


def check_auto(mip):
    """`check_engine` for the whole solve, with the model's own sense and constant."""
    row, optimum = (
        smsbench.solve(mip, engine="auto", time_limit=20),
        enumerated_optimum(minimising(mip)),
    )
    told = f"{mip.name}: {row}, optimum {optimum}"
    assert not row.failed, told
    assert (row.status is Status.INFEASIBLE) == (optimum == math.inf), told
    assert (row.status is Status.UNBOUNDED) == (optimum == -math.inf), told
    if row.status is Status.OPTIMAL:
        cost = (row.primal_bound - mip.offset) * (-1 if mip.maximize else 1)
        assert abs(cost - optimum) <= 10 * TOLERANCE * max(1, abs(optimum)), told
    return str(row.status)


def check_seeds(engine, seeds, form=None, **options):
    """How often each outcome of `check_engine` occurred."""
    return Counter(check_engine(engine, random_model(seed, form, **options)) for seed in seeds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engine", choices=["auto", *registry.ENGINES])
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--form", choices=list(FORMS))
    parser.add_argument("--cost", choices=COSTS)
    given = parser.parse_args()
    forms = [given.form] if given.form else list(FORMS)
    counts = {form: Counter() for form in forms}
    for seed in range(given.first, given.first + given.count):
        form = forms[seed % len(forms)]
        mip = random_model(seed, form, cost=given.cost)
        try:
            outcome = check_auto(mip) if given.engine == "auto" else check_engine(given.engine, mip)
        except Exception as error:
            outcome = "WRONG"
            print(f"{mip.name}: {error!r}", flush=True)
        if outcome not in ("optimal", "infeasible", "declined", "WRONG"):
            print(f"{mip.name}: {outcome}", flush=True)
        counts[form][outcome] += 1
    total = sum(counts.values(), Counter())
    for name, count in {**counts, "all": total}.items():
        print(f"{name:24}", ", ".join(f"{n} {outcome}" for outcome, n in count.most_common()))
    return bool(total["WRONG"])


if __name__ == "__main__":
    raise SystemExit(main())
