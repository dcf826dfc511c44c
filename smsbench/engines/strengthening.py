"""From a model to the model with its cuts: recognition, then the families."""

import logging
from dataclasses import dataclass

from smsbench.cuts.modes import Strengthened, add_cuts
from smsbench.engines.plan import CutRequest
from smsbench.mip import Mip
from smsbench.recognition import Recognition, recognize
from smsbench.search import Clock

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Strengthening:
    recognition: Recognition
    strengthened: Strengthened


def find_machines(mip: Mip, profile: str, clock: Clock) -> Recognition:
    found = recognize(mip, profile, clock.seconds_left, count_all=False)
    if found.timed_out:
        log.warning("%s: recognition ran out of time; going on with what it had found", mip.name)
    return found


def strengthen_model(mip: Mip, request: CutRequest, time_limit: float) -> Strengthening:
    """Recognition may take half of `time_limit`, so that its machines still get their cuts."""
    clock = Clock(time_limit)
    found = find_machines(mip, request.profile, clock.share(0.5))
    return Strengthening(found, cut_machines(mip, found, request, clock))


def cut_machines(mip: Mip, found: Recognition, request: CutRequest, clock: Clock) -> Strengthened:
    families, seconds = request.families, clock.seconds_left
    return add_cuts(mip, found.machines, families, request.mode, request.max_nonzeros, seconds)
