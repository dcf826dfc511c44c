from datetime import UTC, datetime, timedelta

import pytest

from smsbench.errors import FileError
from smsbench.problems.energy_job_shop.inputs.day_ahead import PriceSource, read_prices
from tests.support.model_files import saved

PRICES = [31.5, -2.25, 40.0, 55.75]
START = datetime(2023, 5, 17, 22)


def prices(folder, lines, length=4, **given):
    values, times = read_prices(
        PriceSource(saved(folder, "\n".join(lines)), length=length, **given)
    )
    return values.tolist(), times


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("from;price", "{t:%b %d, %Y %I:%M %p};{p}"),
        ("from;price", "{t:%A, %d %B %Y %H:%M};{p}"),
        ("from;price", "{t:%d-%b-%y %H:%M};{p}"),
        ("from;price", "{t:%d}. Mai 2023 {t:%H:%M} Uhr;{p}"),
        ("from,price", "{t:%Y%m%d%H%M},{p}"),
        ("from,price", "{epoch},{p}"),
        ("from,price", "{epoch}000,{p}"),
        ("MTU,price", "{t:%d/%m/%Y %H:%M} (CEST) - {end:%d/%m/%Y %H:%M} (CEST),{p}"),
        ("day,hour,price", "{t:%Y-%m-%d},{hour},{p}"),
        ("hour,day,price", "H{hour},{t:%Y%m%d},{p}"),
        ("day;hours;price", "{t:%d.%m.%Y};{t:%H} - {end:%H};{p}"),
        ("day,hour ending,price", "{t:%m/%d/%Y},{hour:02}:00,{p}"),
        ("time,price\n,EUR/MWh", "{t},{p}"),
        ("time,price\nlocal,EUR/MWh", "{t},{p}"),
        (",0", "{t},{p}"),
        ("", "{t},{p}"),
        ("Made;2024-01-01\nZone;DE;LU\n\ntime;price", "{t};€ {p}"),
        ("time;price", "{t};{p} EUR/MWh"),
    ],
)
def test_exports_give_the_same_periods(header, row, tmp_path):
    lines = [header]
    for k, price in enumerate(PRICES):
        t = START + timedelta(hours=k)
        epoch, end = int(t.replace(tzinfo=UTC).timestamp()), t + timedelta(hours=1)
        lines.append(row.format(t=t, p=price, epoch=epoch, end=end, hour=t.hour + 1))
    values, times = prices(tmp_path, lines)
    assert (values, times[0][:16], times[2][:16]) == (
        PRICES,
        "2023-05-17 22:00",
        "2023-05-18 00:00",
    )


@pytest.mark.parametrize("heading", ["Hour {n}", "{n}", "{h:02}:00", "{h:02}-{n:02}"])
def test_a_row_per_day_gives_a_period_per_hour(heading, tmp_path):
    lines = [",".join(["Day", *(heading.format(h=h, n=h + 1) for h in range(24)), "Base"])]
    lines += [f"2023-05-{d}," + ",".join(str(100 * d + h) for h in range(25)) for d in (18, 17)]
    assert prices(tmp_path, lines, start="2023-05-17 22:00")[0] == [1722, 1723, 1800, 1801]
    assert prices(tmp_path, lines, 2, column="Base")[0] == [1724, 1824]
    lines[0] = ",".join(["Day", *(f"x{h}" for h in range(25))])
    with pytest.raises(FileError, match="a row is a day"):
        prices(tmp_path, lines, 2)


@pytest.mark.parametrize(("day", "hours"), [("2023-10-29", 25), ("2023-03-26", 23)])
def test_numbered_hours_pass_a_clock_change(day, hours, tmp_path):
    after = datetime.fromisoformat(day) + timedelta(days=1)
    lines = ["day,hour,price", *(f"{day},{n},{n}" for n in range(1, hours + 1))]
    values, times = prices(tmp_path, [*lines, f"{after:%Y-%m-%d},1,99"], hours + 1)
    assert (values, times[-2]) == ([*range(1, hours + 1), 99], f"{day} 23:00")


def test_a_change_of_period_is_named_and_either_side_can_be_used(tmp_path):
    minutes = [0, 60, 120, 180, 195, 210, 225, 240, 255]
    lines = ["time,price", *(f"{START + timedelta(minutes=m)},{m}" for m in minutes)]
    with pytest.raises(FileError, match="line 5: the period changes from 60 to 15 minutes"):
        prices(tmp_path, lines, 5)
    assert prices(tmp_path, lines, 3)[0] == [0, 60, 120]
    assert prices(tmp_path, lines, 3, start="2023-05-18 01:00")[0] == [180, 195, 210]


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        ("2023-05-17 21:00,", "line 2, column price: the cell is empty"),
        ("2023-05-47 21:00,5", "line 2"),
        ("2023-05-17 21:00,5 ct", "'5 ct' is not a number"),
    ],
)
def test_a_bad_first_row_is_not_passed_over(first, cause, tmp_path):
    lines = [f"{START + timedelta(hours=k)},{price}" for k, price in enumerate(PRICES)]
    with pytest.raises(FileError, match=cause):
        prices(tmp_path, ["time,price", first, *lines])
