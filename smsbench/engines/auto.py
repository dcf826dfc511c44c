"""Run the engines that suit a model in turn, on one search.

No rule knows which engine will finish. So they take turns in rounds, each round four times as long
as the one before: a quick proof never waits long, and a hard one gets long runs.
"""

import math
from collections.abc import Iterator
from contextlib import nullcontext

from smsbench.engines.choice import WARM_START, Turn, turns_for
from smsbench.engines.protocol import Engine
from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.structure import Structure

_GROWTH = 4
_SHORT_SECONDS = 0.5
_VERDICTS = (Status.INFEASIBLE, Status.UNBOUNDED)


def run_auto(mip: Mip, structure: Structure, search: Search, solver: Engine) -> Status:
    """`solver` is the engine `mip`. The credit goes to the last engine that raised the bound."""
    clock = search.clock
    if structure.is_empty:
        search.remarks.append("engine mip, on the model as it is, because no scheduling was found")
        return solver.run(search, clock)
    search.same_model = False
    turns = list(turns_for(mip, structure, solver))
    credited, status = turns[0], Status.TIME_LIMIT
    for turn, seconds in _rounds(turns, clock):
        bound, share = search.bound, clock.within(seconds)
        status = _run(turn, search, share)
        if search.bound > bound or status in _VERDICTS:
            credited = turn
        # A solver that stops at a time limit among its own options has ended, too.
        wants_more = status is Status.TIME_LIMIT and share.seconds > share.limit / 2
        if search.is_proved or status in _VERDICTS or (turn.engine is solver and not wants_more):
            break
        if not wants_more and turn.name != WARM_START:
            turns.remove(turn)
        status = Status.TIME_LIMIT
    if search.fault and search.best is not None:  # another engine's checked solution still stands
        search.remarks.append(search.fault)
        search.fault = None
    search.engine = _engine_name(credited)
    search.remarks.append(f"engine {search.engine}, because {credited.reason}")
    return status


def _rounds(turns: list[Turn], clock: Clock) -> Iterator[tuple[Turn, float]]:
    """Each turn with its seconds. The caller removes the turns of engines that have ended."""
    stretch = 1.0
    while True:
        active = [turn for turn in turns if turn.seconds]
        if all(turn.name in ("mip", WARM_START) for turn in active):
            yield next(turn for turn in turns if turn.name == "mip"), math.inf
            return
        for place, turn in enumerate(active):
            if clock.is_out:
                return
            seconds = stretch * turn.seconds
            planned = stretch * sum(each.seconds for each in active[place:])
            if clock.seconds_left < 2 * planned:  # the last round shares what is left
                seconds = max(seconds * clock.seconds_left / planned, min(seconds, _SHORT_SECONDS))
            yield turn, seconds
        stretch *= _GROWTH


def _run(turn: Turn, search: Search, clock: Clock) -> Status:
    with search.untimed("loading"):
        turn.engine.load()
    search.phase, search.engine = turn.name, _engine_name(turn)
    try:
        with search.timed("heuristic") if turn.name == WARM_START else nullcontext():
            return turn.engine.run(search, clock)
    except SolverError as error:
        if turn.name == "mip":
            raise
        search.remarks.append(f"engine {turn.name} gave way: {error}")
        return Status.ERROR


def _engine_name(turn: Turn) -> str:
    return "mip" if turn.name == WARM_START else turn.name
