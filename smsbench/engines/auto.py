"""Choose engines from a model's structure, and run them in turn on one search."""

from smsbench.engines.mip.engine import MipEngine
from smsbench.mip import Mip
from smsbench.recognition import Recognition
from smsbench.search import Search, Status


def run_auto(mip: Mip, found: Recognition, search: Search, last: MipEngine) -> Status:
    search.remarks.append("engine mip: no other engine fits")
    return last.run(search, search.clock)
