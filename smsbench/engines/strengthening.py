"""From a model to the model with its cuts: recognition, then the families."""

import logging
from dataclasses import dataclass, replace

from smsbench.cuts.modes import Strengthened, add_cuts
from smsbench.engines.plan import CutRequest
from smsbench.mip import Mip
from smsbench.recognition import Recognition, recognize
from smsbench.search import Clock
from smsbench.structure import Structure

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Strengthening:
    recognition: Recognition
    strengthened: Strengthened


def find_machines(mip: Mip, profile: str, clock: Clock) -> Recognition:
    found = recognize(
        mip, profile, clock.seconds_left, count_all=False, should_stop=lambda: clock.is_stopped
    )
    if found.timed_out and not clock.is_stopped:
        log.warning("%s: recognition ran out of time; going on with what it had found", mip.name)
    return found


def strengthen_model(mip: Mip, request: CutRequest, time_limit: float) -> Strengthening:
    """Recognition may take half of `time_limit`, so that its machines still get their cuts."""
    clock = Clock(time_limit)
    found = find_machines(mip, request.profile, clock.share(0.5))
    return Strengthening(found, cut_machines(mip, found, request, clock))


def cut_machines(mip: Mip, found: Recognition, request: CutRequest, clock: Clock) -> Strengthened:
    structure = structure_for_cuts(found, request.profile)
    return add_cuts(mip, structure, request.families, request.mode, request.max_nonzeros, clock)


def structure_for_cuts(found: Recognition, profile: str) -> Structure:
    """The thesis's machines are no part of a structure, as their jobs need not have a length."""
    is_default = profile == "default"
    return found.structure if is_default else replace(found.structure, machines=found.machines)
