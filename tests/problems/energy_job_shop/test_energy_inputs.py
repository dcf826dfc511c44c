import numpy as np
import pytest

from smsbench.errors import FileError, OptionError, SmsbenchError
from smsbench.mip import read
from smsbench.problems.energy_job_shop.inputs.day_ahead import PriceSource, read_prices
from smsbench.problems.energy_job_shop.inputs.loading import load, name
from smsbench.solvers import SolverOptions, get_solver
from tests.problems.energy_job_shop.shops import PROBLEM
from tests.support.commands import csv_rows, rows_of, run
from tests.support.shared import DATA, ROOT, needs_data

EXAMPLE = ROOT / "instances/problems/energy-job-shop.yaml"
SMALLEST = """\
prices: [1, 1, 10, 1]
machines:
  - {ramp_up: 1, ramp_down: 1,
     power: {ramp_up: 1, ramp_down: 1, setup: 1, processing: 1, standby: 1}}
jobs:
  - {release: 0, deadline: 4, tasks: [{machine: 0, setup: 1, processing: 1}]}
"""
UTC_TABLE = DATA / "classic/energy_prices/de_day_ahead_2021.csv"
LOCAL_TABLE = DATA / "classic/energy_prices/day_ahead_2023-05_2024-04.csv"


@pytest.fixture
def saved(tmp_path):
    def save(text, file="shop.yaml"):
        (tmp_path / file).write_text(text, encoding="utf-8")
        return tmp_path / file

    return save


def hours(day, *times):
    return "time,price\n" + "".join(f"{day} {t:02}:00,{k}\n" for k, t in enumerate(times))


def test_the_smallest_file_is_solved_and_drawn(saved, tmp_path):
    chart = tmp_path / "chart.svg"
    result = run("schedule", PROBLEM, saved(SMALLEST), "--write-schedule", "-", "--gantt", chart)
    (row,) = rows_of(result.stdout)
    assert (row["start"], row["cost"], row["idle_cost"]) == ("2", "11", "2")
    assert row["switching"] == "up@0 down@3"
    assert "ramp-down" in chart.read_text()


def test_an_infeasible_file_is_a_result(saved):
    result = run("schedule", PROBLEM, saved(SMALLEST.replace("deadline: 4", "deadline: 2")))
    assert "infeasible" in result.stdout
    assert "job 0 ends at 3 at the earliest, after its deadline 2" in result.stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("machine: 0", "machine: 1", "jobs[0].tasks[0].machine: there is no machine 1"),
        ("processing: 1}]", "processing: 0}]", "jobs[0].tasks[0].processing: must be at least 1"),
        ("release: 0", "release: 0.5", "jobs[0].release: must be a whole number"),
        ("deadline", "dedline", "jobs[0]: unknown key 'dedline'; did you mean deadline?"),
        (", standby: 1", "", "machines[0].power: standby is missing"),
        ("standby: 1", "standby: -1", "machines[0].power.standby: must be at least 0"),
        ("{ramp_up: 1, ramp_down: 1,\n", "{ramp_up: 0, ramp_down: 1,\n", "machines[0].ramp_up:"),
        ("10,", ".nan,", "prices[2]: '.nan' is not a number"),
        ("[1, 1, 10, 1]", "[]", "prices: expected a list with at least one entry"),
        ("[1, 1, 10, 1]", "prices.csv", "prices: expected a list of numbers, or {file"),
        ("[1, 1, 10, 1]", "{file: none.csv, length: 4}", "none.csv: no such file"),
        ("prices: [1, 1, 10, 1]", "", "prices is missing"),
        (SMALLEST, "job,processing\na,1\n", "expected a mapping with the keys machines, jobs"),
    ],
)
def test_an_error_names_its_place(saved, old, new, message):
    with pytest.raises(FileError) as caught:
        load(saved(SMALLEST.replace(old, new)), {})
    assert message in str(caught.value)


def test_flags_replace_the_prices_of_the_file(saved):
    table = saved(hours("2024-01-01", *range(8)), "prices.csv")
    stated = "{file: prices.csv, start: 2024-01-01 01:00, length: 4}"
    shop = saved(SMALLEST.replace("[1, 1, 10, 1]", stated), "stated.yaml")
    assert load(shop, {}).prices.tolist() == [1, 2, 3, 4]
    assert load(shop, {"start": "1.1.2024 3:00", "length": 5}).prices.tolist() == [3, 4, 5, 6, 7]
    flags = ("--prices", table, "--start", "2024-01-01T02:00")
    assert csv_rows("schedule", PROBLEM, saved(SMALLEST), *flags)[0]["primal_bound"] == "14"


@pytest.mark.parametrize(
    "given", [{"start": "2024-01-01"}, {"ramps": "s"}, {"jobs": 3}, {"length": 3}]
)
def test_an_option_that_would_do_nothing_is_refused(saved, given):
    with pytest.raises(OptionError, match=next(iter(given))):
        load(saved(SMALLEST), given)


@pytest.mark.parametrize(
    "text",
    [
        "Datum;Anfang;Ende;Preis\n01.02.2024;23:00;00:00;-1,5\n02.02.2024;00:00;01:00;2\n",
        ",time,eur\n0,2024-02-01T23:00:00.000Z,-1.5\n1,2024-02-02T00:00:00.000Z,2\n",
        "time,eur\n2/1/2024 11:00 PM,-1.5\n2/2/2024 12:00 AM,2\n",
        "eur,time\n-1.5,2024-02-01 23:00\n2,2024-02-02 00:00\n",
        "time\teur\n02/02/2024 00:00\t2\n01/02/2024 23:00\t-1.5\n",
        "MTU,eur\n1.2.2024 23:00 - 1.2.2024 23:15,-1.5\n1.2.2024 23:15 - 1.2.2024 23:30,2\n",
    ],
)
def test_layouts_of_price_tables(saved, text):
    prices, _ = read_prices(PriceSource(saved(text, "p.csv"), "2024-02-01 23:00", 2))
    assert prices.tolist() == [-1.5, 2]


@pytest.mark.parametrize(
    ("text", "prices"),
    [
        (hours("2024-03-31", 0, 1, 3, 4), [0, 1, 2, 3]),
        (hours("2024-03-31", 0, 1, 2, 3, 4).replace(",2\n", ",\n"), [0, 1, 3, 4]),
        (hours("2023-10-29", 1, 2, 2, 3), [0, 1, 2, 3]),
    ],
)
def test_a_clock_change_is_no_gap(saved, text, prices):
    assert read_prices(PriceSource(saved(text, "p.csv"), length=4))[0].tolist() == prices


@pytest.mark.parametrize(
    ("text", "start", "message"),
    [
        (hours("2024-03-30", 0, 1, 3, 4), None, "line 4: prices are missing"),
        (hours("2024-03-31", 0, 1, 3, 4).replace(":00", ":00Z"), None, "prices are missing"),
        (hours("2023-10-28", 1, 2, 2, 3), None, "line 4: the row comes too early"),
        (hours("2023-10-29", 2, 2, 2, 3), None, "line 4: the row comes too early"),
        (hours("2024-01-01", 0, 1, 2, 3), "2023-12-31", "the prices run from 2024-01-01 00:00 to"),
        (hours("2024-01-01", 0, 1, 2, 3), "2024-01-01 00:30", "next one starts at 2024-01-01 01"),
        (hours("2024-01-01", 0, 1, 2, 3), "2024-01-01 01:00", "3 prices, but the length is 4"),
        (hours("2024-01-01", 0, 1, 2, 3), "2024-01-01 00:00Z", "have no time zone"),
        (hours("2024-01-01", 0, 1, 2, 3), "Monday", "is not a time"),
        (hours("2024-01-01", 0, 1, 2, 3).replace(",2", ",n/a"), None, "line 4, column price"),
        ("t,a,b\n" + "".join(f"2024-01-01 0{t}:00,5 MW,1\n" for t in range(4)), None, "column a"),
        (hours("01/02/2024", 0, 1, 2, 3), None, "the day or the month first"),
    ],
)
def test_faults_of_price_tables(saved, text, start, message):
    with pytest.raises(SmsbenchError, match=message):
        read_prices(PriceSource(saved(text, "p.csv"), start, 4))


@needs_data
@pytest.mark.parametrize(
    ("source", "prices"),
    [
        (PriceSource(UTC_TABLE, "2021-03-28 01:00+01:00", 3), [38.62, 35.43, 35.0]),
        (PriceSource(UTC_TABLE, "2021-10-31", 3), [69.03, 64.49, 57.11]),
        (PriceSource(LOCAL_TABLE, "2023-10-29 01:00", 4), [0.96, 0.01, 0.02, -0.24]),
        (PriceSource(LOCAL_TABLE, "31.03.2024 01:00", 2, "euro per kwh"), [0.06671, 0.06498]),
    ],
)
def test_real_tables_across_clock_changes(source, prices):
    assert read_prices(source)[0].tolist() == prices


@needs_data
def test_the_family_has_the_horizons_of_the_thesis():
    la02 = DATA / "classic/jobshop/la02"
    given = {"prices": UTC_TABLE, "start": "2021-03-01", "horizon": "s"}
    assert (load(la02, given).horizon, name(la02, given)) == (99, "la02_2021-03-01_s_s")


@pytest.mark.parametrize(
    ("path", "given"), [(EXAMPLE, {}), (None, {"jobs": 3, "ramps": "r", "release": 2})]
)
def test_generated_yaml_is_the_same_instance(tmp_path, path, given):
    flags = [each for key, value in given.items() for each in (f"--{key}", value)]
    run("generate", PROBLEM, *(["--from", path] if path else []), *flags, "-o", tmp_path / "s.yaml")
    first, second = load(path, given), load(tmp_path / "s.yaml", {})
    assert (first.machines, first.jobs) == (second.machines, second.jobs)
    assert np.array_equal(first.prices, second.prices)


@pytest.mark.parametrize(
    ("method", "ending"),
    [("branch-and-cut", "mps"), ("break", "lp"), ("reduced-break", "mps"), ("state", "lp")],
)
def test_a_generated_model_has_the_optimum(saved, tmp_path, method, ending):
    classic, model = saved("2 2\n0 20 1 10\n1 30 0 40\n", "two"), tmp_path / f"m.{ending}"
    run("generate", PROBLEM, "--from", classic, "--length", 16, "--method", method, "-o", model)
    (row,) = csv_rows("schedule", PROBLEM, classic, "--length", 16)
    optimum = get_solver("highs").solve(read(model), SolverOptions()).dual_bound
    assert optimum == pytest.approx(float(row["primal_bound"]))


def test_a_missing_price_is_not_taken_for_another_continents_clock_change(saved, caplog):
    with pytest.raises(FileError, match="line 4: prices are missing"):
        read_prices(PriceSource(saved(hours("14.03.2021", 0, 1, 3, 4), "p.csv"), length=4))
    read_prices(PriceSource(saved(hours("2021-03-14", 0, 1, 3, 4), "p.csv"), length=4))
    assert "line 4: 2021-03-14 01:00 to 2021-03-14 03:00 is taken as a clock change" in caplog.text


def test_a_column_that_is_passed_over_gets_a_warning(saved, caplog):
    text = "time,price,volume\n2024-01-01 00:00,about 10,7\n2024-01-01 01:00,about 11,8\n"
    read_prices(PriceSource(saved(text, "p.csv"), length=2))
    assert "the prices are those of the column 'volume'" in caplog.text


def test_the_end_of_a_period_is_not_a_time_zone(saved):
    rows = "".join(f"01.03.2021,{h}:00-{h + 1}:00,{h}\n" for h in (21, 22, 23))
    prices, times = read_prices(PriceSource(saved(f"day,time,price\n{rows}", "p.csv"), length=3))
    assert (prices.tolist(), times[0]) == ([21, 22, 23], "2021-03-01 21:00")


def test_prices_that_rounding_or_a_solver_would_blur_are_refused(saved):
    blocked = saved(SMALLEST.replace("[1, 1, 10, 1]", "[0.11, 0.12, 1e9, 0.13]"))
    assert "rounding hides" in run("schedule", PROBLEM, blocked, status=1).stderr
    tiny = saved(SMALLEST.replace("[1, 1, 10, 1]", "[1e-9, 1e-9, 1e-8, 1e-9]"))
    assert "wrong optima" in run("schedule", PROBLEM, tiny, "--method", "break", status=1).stderr
    (row,) = csv_rows("schedule", PROBLEM, tiny)
    assert (row["status"], float(row["primal_bound"])) == (
        "optimal",
        pytest.approx(13e-9, rel=1e-6, abs=0),
    )
