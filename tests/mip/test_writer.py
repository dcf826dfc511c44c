from dataclasses import replace

import numpy as np
import pyscipopt
import pytest

from smsbench.errors import FileError
from smsbench.mip import MipBuilder, read, write
from tests.support import shared
from tests.support.models import assert_same_model, three_jobs

INF = np.inf
BOUNDS = [(0, INF), (0, 1), (-INF, INF), (-INF, -2), (-3, -1), (2, 2), (1, INF), (2, 7), (0, 0)]


def awkward_model(seed, ranges):
    """Every kind of bound and row, full-precision numbers, and names that writers use too."""
    rng, builder = np.random.default_rng(seed), MipBuilder("awkward")
    lower, upper = np.array(BOUNDS * 2).T
    names = ["BND", "obj", "e1", "x(1,2)", "größe", *(f"c{j}" for j in range(len(lower) - 5))]
    cost = rng.normal(size=len(names)) * rng.integers(0, 2, len(names))
    integer = np.arange(len(names)) >= len(BOUNDS)
    builder.add_columns(names, lower=lower, upper=upper, cost=cost, integer=integer)
    a, b = sorted(rng.integers(-99, 99, 2) / 8)
    sides = [(-INF, rng.normal()), (rng.normal(), INF), (a, a), (-INF, INF), (-1, INF)]
    sides += [(a, b), (-1e17, 1)] if ranges else []
    for name, (low, high) in zip(
        ["obj", "RHS", "RNG", "r", "empty", "s", "t"], sides, strict=False
    ):
        columns = rng.choice(len(names) - 1, 0 if name == "empty" else 9, replace=False)
        terms = [(rng.normal() * 10.0 ** rng.integers(-5, 9), column) for column in columns]
        builder.add_rows([name], terms, lower=low, upper=high)
    mip = builder.build(offset=rng.normal(), maximize=bool(seed % 2))
    return replace(mip, semicontinuous=(lower == 2) & (upper == 7))


@pytest.mark.parametrize("ending", ["mps", "lp", "mps.gz", "lp.gz"])
@pytest.mark.parametrize("seed", range(4))
def test_a_model_reads_back_bit_for_bit(seed, ending, tmp_path):
    mip = awkward_model(seed, ranges="mps" in ending)
    write(mip, tmp_path / f"m.{ending}")
    assert_same_model(read(tmp_path / f"m.{ending}"), mip)


@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_scip_reads_the_same_model(ending, tmp_path):
    mip = awkward_model(1, ranges=ending == "mps")
    write(mip, tmp_path / f"m.{ending}")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / f"m.{ending}"))
    assert scip.getObjectiveSense() == "maximize"
    columns = {
        v.name: (v.getLbOriginal(), v.getUbOriginal(), v.getObj(), v.vtype() != "CONTINUOUS")
        for v in scip.getVars()
    }
    carried = columns.pop("sms_constant") if ending == "lp" else (1, 1, scip.getObjoffset(), False)
    assert carried == (1, 1, mip.offset, False)
    bounds = np.clip(mip.hull_bounds(), -1e20, 1e20)
    expected = zip(*bounds, mip.cost, mip.integer, strict=True)
    assert columns == dict(zip(mip.col_names, expected, strict=True))
    rows = {row.name: row for row in scip.getConss()}
    for i, name in enumerate(mip.row_names):
        sides = np.clip([scip.getLhs(rows[name]), scip.getRhs(rows[name])], -1e20, 1e20)
        assert list(sides) == [max(mip.row_lower[i], -1e20), min(mip.row_upper[i], 1e20)]
        entries = mip.matrix[[i]]
        names = [mip.col_names[j] for j in entries.indices]
        assert scip.getValsLinear(rows[name]) == dict(zip(names, entries.data, strict=True))


def test_the_lp_format_splits_a_range_and_says_so(tmp_path, caplog):
    mip = awkward_model(0, ranges=True)
    write(mip, tmp_path / "m.lp")
    back = read(tmp_path / "m.lp")
    assert back.row_names == (*mip.row_names, "s_upper", "t_upper")
    assert list(back.row_lower[: mip.rows]) == list(mip.row_lower)
    assert list(back.row_upper[-2:]) == list(mip.row_upper[-2:])
    assert "2 ranged rows" in caplog.text


@pytest.mark.parametrize("name", ["x[1", "1x", "a-b", "end"])
def test_a_name_that_lp_cannot_hold_is_refused_and_mps_takes_it(name, tmp_path):
    mip = three_jobs()
    mip = replace(mip, col_names=(name, *mip.col_names[1:]))
    with pytest.raises(FileError, match=r"write \.mps instead"):
        write(mip, tmp_path / "m.lp")
    assert list(tmp_path.iterdir()) == []
    write(mip, tmp_path / "m.mps")
    assert_same_model(read(tmp_path / "m.mps"), mip)


@shared.needs_data
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("name", ["supportcase26", "ic97_potential", "timtab1", "neos16"])
def test_real_models_read_back(name, ending, tmp_path):
    write(shared.model(name), tmp_path / f"m.{ending}")
    assert_same_model(read(tmp_path / f"m.{ending}"), shared.model(name))
