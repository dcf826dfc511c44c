"""`python -m smsbench.precompile` fills numba's cache, so that no first run waits for it."""

from concurrent.futures import ProcessPoolExecutor

from smsbench import registry
from smsbench.engines.sequence.engine import SequenceEngine
from smsbench.heuristics.warm_start import WarmStart
from smsbench.problems.contract import get_problem
from smsbench.recognition import load_kernels


def load_problem(name: str) -> None:
    for method in get_problem(name).methods.values():
        method.load()


if __name__ == "__main__":
    load_kernels()
    with ProcessPoolExecutor(max_workers=len(registry.PROBLEMS) + 2) as pool:
        jobs = [pool.submit(load_problem, name) for name in registry.PROBLEMS]
        for job in [*jobs, pool.submit(WarmStart.load), pool.submit(SequenceEngine.load)]:
            job.result()
