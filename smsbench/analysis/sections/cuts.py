"""How many rows each cut family gave each instance."""

import pandas as pd

from smsbench.analysis.document import Cell, Section, Table
from smsbench.analysis.trials import INEXACT
from smsbench.analysis.wording import NONE, amount, rounded


def cuts_section(cuts: pd.DataFrame, solves: pd.DataFrame) -> Section:
    inexact = set(solves[solves.is_inexact].set_index(["instance", "variant"]).index)
    groups = cuts.groupby(["solver", "settings"], sort=False)
    return Section("Cuts", [_table(own, inexact) for _, own in groups])


def _table(cuts: pd.DataFrame, inexact: set[tuple[str, str]]) -> Table:
    solver, settings, families = cuts.solver.iloc[0], cuts.settings.iloc[0], cuts.family.unique()
    by_family = cuts.groupby(["instance", "variant", "family"], sort=False)
    means = by_family[["added", "generated", "time_s"]].mean().reset_index()
    lines: list[list[Cell | str]] = []
    for instance, of_instance in means.groupby("instance", sort=False):
        for variant, own in of_instance.groupby("variant", sort=False):
            cells = dict(zip(own.family, map(_count, own.added, own.generated), strict=True))
            counts = [cells.get(family, NONE) for family in families]
            label = f"{variant} {INEXACT}" if (instance, variant) in inexact else str(variant)
            lines.append([str(instance), label, *counts, rounded(own.time_s.sum())])
    return Table(
        name=f"cuts-{solver}-{settings}",
        title=f"Cuts per family: {solver}, {settings}",
        header=["instance", "variant", *families, "time (s)"],
        rows=lines,
        text_columns=2,
        note="Rows added, of those that the family generates. Means over seeds.",
    )


def _count(added: float, generated: float) -> Cell:
    return Cell(amount(added), aside=f"of {amount(generated)}")
