"""`python -m smsbench.precompile` fills numba's cache, so that no first run waits for it."""

from smsbench import registry
from smsbench.heuristics.warm_start import load_search
from smsbench.problems.contract import get_problem

if __name__ == "__main__":
    load_search()
    for name in registry.PROBLEMS:
        for method in get_problem(name).methods.values():
            method.load()
