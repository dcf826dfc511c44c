"""Static mode: the families' rows as they are defined, most useful first, without any LP."""

from collections.abc import Sequence

from smsbench.arrays import Ints
from smsbench.cuts.family import Source
from smsbench.cuts.pool import CutPool

# A row is built from one term per job, even if most cancel. These two bound that work.
_TERMS_PER_BATCH = 100_000
_TERMS_PER_NONZERO = 50


def add_static_rows(pool: CutPool, sources: Sequence[Source], per_job: int | None = None) -> None:
    """With `per_job`, only that many of each source's most useful rows for each of its jobs."""
    work = []
    for source in sources:
        if pool.clock.is_out:
            pool.left_out += 1
            break
        with pool.timing(source.name) as count:
            most = pool.nonzeros_left if per_job is None else per_job * len(source.view)
            candidates = source.family.candidates(source.view, most)
            keys = candidates.keys if per_job is None else candidates.keys[:most]
            count.generated += candidates.defined if per_job is None else len(keys)
        if len(keys):
            work.append((source, keys))

    # Each gets an equal share of what is left. Small ones go first and pass on what they spare.
    work.sort(key=lambda item: len(item[0].view) * len(item[1]))
    for position, (source, keys) in enumerate(work):
        share = max(pool.nonzeros_left // (len(work) - position), 2 * len(source.view))
        with pool.timing(source.name):
            pool.left_out += len(keys) - _add_leading_rows(pool, source, keys, share)


def _add_leading_rows(pool: CutPool, source: Source, keys: Ints, share: int) -> int:
    """Returns how many keys were examined before the share or the time ran out."""
    jobs = len(source.view)
    floor = pool.nonzeros_left - share
    examined = terms = 0
    while examined < len(keys) and terms <= share * _TERMS_PER_NONZERO and not pool.clock.is_out:
        batch = keys[examined : examined + max(1, _TERMS_PER_BATCH // jobs)]
        rows = source.family.rows(source.view, batch)
        fitting = pool.add(source.name, rows, room=pool.nonzeros_left - floor)
        if fitting == 0:
            break
        examined += fitting
        terms += fitting * jobs
    return examined
