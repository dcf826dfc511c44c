"""A PuLP problem as a `Mip`."""

from typing import Any

import pulp

from smsbench.libraries.assembly import Assembly
from smsbench.libraries.translation import Translation


def constraints_of(problem: Any) -> dict[str, Any]:
    """By name, also those that PuLP has named. Its public mapping warns from version 3.3 on."""
    return dict(problem._constraints if hasattr(problem, "_constraints") else problem.constraints)


def variables_of(problem: Any) -> list[Any]:
    """PuLP's own list leaves out those that only a set mentions."""
    in_sets = [each for sets in (problem.sos1, problem.sos2) for s in sets.values() for each in s]
    return list({id(each): each for each in (*problem.variables(), *in_sets)}.values())


def translate(problem: Any) -> Translation:
    assembly = Assembly(key=id)
    for each in variables_of(problem):
        integer = each.cat == pulp.LpInteger
        assembly.add_column(each, each.name, each.lowBound, each.upBound, integer=integer)
    for name, row in constraints_of(problem).items():
        assembly.add_row(name, row.items(), row.getLb(), row.getUb())
    for order, sets in ((1, problem.sos1), (2, problem.sos2)):
        for name, weights in sets.items():
            assembly.add_set(f"SOS{order}_{name}", order, weights.items())
    objective = pulp.LpAffineExpression(problem.objective)
    maximize = problem.sense == pulp.LpMaximize
    assembly.set_objective(objective.items(), objective.constant, maximize=maximize)
    return Translation(assembly.build(problem.name), assembly.value)
