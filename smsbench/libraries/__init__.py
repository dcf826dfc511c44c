"""Models of other libraries as a `Mip`, and a solution as values of their variables.

Each library has one module here, named like it, with a function `translate`. It is imported only
when such a model arrives, so the libraries stay optional.
"""

import importlib
import os
from typing import Any, TypeAlias

from smsbench.errors import ModelError
from smsbench.libraries.translation import Translation, Values
from smsbench.mip import Mip, read

__all__ = ["Model", "Translation", "Values", "translated"]

# A `Mip`, a path, or an object of a library that may not be installed and so cannot be named.
Model: TypeAlias = Any

# The class of a model, by the top package that defines it.
_MODEL_CLASSES = {
    "pyomo": "BlockData",
    "pulp": "LpProblem",
    "gurobipy": "Model",
    "highspy": "_Highs",
    "pyscipopt": "Model",
    "linopy": "Model",
}


def translated(model: Model) -> Translation:
    if isinstance(model, Mip):
        return Translation(model)
    if isinstance(model, str | os.PathLike):
        return Translation(read(model))
    for base in type(model).__mro__:
        library = base.__module__.partition(".")[0]
        if _MODEL_CLASSES.get(library) == base.__name__:
            module = importlib.import_module(f"{__name__}.{library}")
            translation: Translation = module.translate(model)
            return translation
    kind = f"{type(model).__module__}.{type(model).__qualname__}".removeprefix("builtins.")
    raise ModelError(
        f"smsbench cannot take a {kind}; give the path of an MPS or LP file, or a model of Pyomo "
        "(pyomo.environ), PuLP, gurobipy, highspy, PySCIPOpt or linopy"
    )
