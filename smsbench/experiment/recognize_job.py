"""Recognition of one instance, as a row."""

import logging
from dataclasses import dataclass, replace

from smsbench.errors import describe_for
from smsbench.experiment.instances import Instance
from smsbench.experiment.records import RecognitionRow
from smsbench.mip import Mip
from smsbench.recognition import Recognition, recognize
from smsbench.search import Clock

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Recognized:
    row: RecognitionRow
    mip: Mip | None = None
    found: Recognition | None = None


def recognize_instance(instance: Instance, profile: str, time_limit: float) -> Recognized:
    """A failure becomes the row's `error`."""
    try:
        reading = Clock()
        mip = instance.read()
        read_s = reading.seconds
        found = recognize(mip, profile, time_limit)
    except Exception as error:
        log.debug("recognition failed", exc_info=True)
        cause = describe_for(instance.path, error)
        return Recognized(
            RecognitionRow(instance=instance.name, profile=profile, status="error", error=cause)
        )
    # Counts of a search that was cut off depend on the clock, so they are no figures to publish.
    done = not found.timed_out
    row = RecognitionRow(
        instance=instance.name,
        profile=profile,
        status="ok" if done else "time_limit",
        rows=mip.rows,
        cols=mip.cols,
        nonzeros=mip.nonzeros,
        subproblems=found.subproblems if done else None,
        max_jobs=found.max_jobs if done else None,
        filtered_subproblems=found.filtered_subproblems if done else None,
        filtered_max_jobs=found.filtered_max_jobs if done else None,
        truncated=found.truncated,
        read_s=read_s,
        cg_s=found.seconds.get("cg"),
        tc_s=found.seconds.get("tc"),
        cb_s=found.seconds.get("cb"),
        fc_s=found.seconds.get("fc"),
        cm_s=found.seconds.get("cm"),
        total_s=found.total_s,
    )
    if done and profile == "default":
        row = replace(
            row,
            optional_machines=len(found.optional_machines),
            paths=len(found.paths),
            rectangles=len(found.rectangles),
            complete=found.complete,
        )
    return Recognized(row, mip, found)
