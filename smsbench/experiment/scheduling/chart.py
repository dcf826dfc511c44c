"""A result as a Gantt chart. matplotlib is loaded only when one is drawn."""

from pathlib import Path

from smsbench.errors import OptionError
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.job import ScheduleResult
from smsbench.experiment.scheduling.wording import headline
from smsbench.files import StrPath, require_writable
from smsbench.problems.contract import get_problem

_ENDINGS = (".png", ".svg", ".pdf")


def require_chart_target(path: StrPath) -> None:
    if Path(path).suffix.lower() not in _ENDINGS:
        raise OptionError(f"the name of a Gantt chart must end in {', '.join(_ENDINGS)}")
    require_writable(path)


def draw_result(instance: Loaded, result: ScheduleResult, path: StrPath) -> None:
    from smsbench.problems.gantt import save_chart

    assert result.problem is not None
    assert result.schedule is not None
    problem, schedule = get_problem(result.problem), result.schedule
    title = f"{result.instance}: {headline(result)}"
    save_chart(lambda figure: problem.draw(figure, instance.data, schedule), title, path)
