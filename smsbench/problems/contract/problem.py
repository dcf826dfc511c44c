"""A scheduling problem: its input, its checker, its picture and its methods."""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TextIO, TypeAlias, TypeVar

from smsbench import registry
from smsbench.mip import Mip
from smsbench.problems.contract.options import Option, Options
from smsbench.problems.contract.schedule import Schedule, Slot
from smsbench.search import Search
from smsbench.solvers import Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Data = TypeVar("Data")


@dataclass(frozen=True, kw_only=True)
class Method:
    """`run` and `model` are import paths, so that listing the methods compiles nothing.

    `run(instance, search)` reports to the search and returns why it ended. Importing its module
    must load all its compiled code: that happens before the clock starts. `model(instance)`
    gives the method's MIP to `smsbench generate`. The first of `solvers` is the default; there
    are none for a method that needs no solver. `parts` can be switched off, and are given with
    a line on each. `relaxes` says that the method answers `--relax`.
    """

    summary: str
    run: str
    model: str | None = None
    solvers: tuple[str, ...] = ()
    relaxes: bool = False
    options: tuple[Option, ...] = ()
    parts: Mapping[str, str] = field(default_factory=dict)

    def load(self) -> Callable[[Any, Search], Status]:
        run: Callable[[Any, Search], Status] = pkgutil.resolve_name(self.run)
        return run

    def build_model(self, instance: Any) -> Mip:
        assert self.model is not None
        mip: Mip = pkgutil.resolve_name(self.model)(instance)
        return mip


class Problem(ABC, Generic[Data]):
    """An instance is a dataclass of arrays, numbers and texts. The cost is minimised.

    The first of `methods` is the default. `options` say which instance is meant, of a file or
    of the generator. `data_endings` are those of the files that `write` produces.
    """

    methods: ClassVar[Mapping[str, Method]]
    options: ClassVar[tuple[Option, ...]] = ()
    slot_type: ClassVar[type[Slot]] = Slot
    data_endings: ClassVar[tuple[str, ...]] = (".csv",)

    def method(self, name: str) -> Method:
        registry.require_choice("method", name, self.methods)
        return self.methods[name]

    def method_options(self) -> list[Option]:
        """Those of all methods. Methods that share a name share the flag."""
        by_name = {each.name: each for method in self.methods.values() for each in method.options}
        return list(by_name.values())

    @abstractmethod
    def load(self, path: Path | None, given: Options) -> Data:
        """Read an instance, or generate one if there is no `path`.

        `given` holds only the options that the user set, so that one out of place can be refused.
        """

    @abstractmethod
    def instance_name(self, path: Path | None, given: Options) -> str:
        """What the tables call that instance. Does not read the file, and does not fail."""

    @abstractmethod
    def write(self, instance: Data, stream: TextIO) -> None:
        """The instance as a file that `load` reads."""

    @abstractmethod
    def check(self, instance: Data, schedule: Schedule) -> float:
        """The cost by the problem's definition, sharing no code with a method.

        Raises `InvalidScheduleError` with the rule that is broken.
        """

    @abstractmethod
    def has_whole_costs(self, instance: Data) -> bool:
        """Whether the optimum is sure to be a whole number, so that bounds may be rounded up."""

    def fixed_cost(self, instance: Data) -> float:
        """The part of the cost that no schedule can change. No tolerance is a share of it."""
        return 0.0

    @abstractmethod
    def slots(self, instance: Data, schedule: Schedule) -> Sequence[Slot]:
        """The rows of a checked schedule, in the order in which they are shown."""

    @abstractmethod
    def draw(self, figure: "Figure", instance: Data, schedule: Schedule) -> None:
        """The Gantt chart, on an empty figure whose size this sets."""


AnyProblem: TypeAlias = Problem[Any]
