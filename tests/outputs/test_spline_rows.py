"""A spline's record, and its rows on the sheets."""

import pytest

import transopt
from transopt.analysis.shafts.splines import rate_spline, spline_sizes
from transopt.config.schema.spline_tables import SplinesTable
from transopt.outputs.sheets.lengths import LENGTHS
from transopt.outputs.sheets.spline_rows import hub_spline_rows, part_rows
from transopt.results.spline_records import SplineRecord, spline_record


@pytest.fixture(params=["DIN 5480", "ISO 4156"])
def record(request):
    table = SplinesTable(standard=request.param)
    spline = spline_sizes(table)[10]
    return spline_record(spline, 60, rate_spline(spline, 60, 5e5, 1e6, 650, True, table))


def shaft_spline_rows(spline, lengths):
    return tuple(part_rows(spline.shaft, lengths))


def test_a_record_is_read_back_whole(record):
    assert SplineRecord.model_validate_json(record.model_dump_json()) == record


def test_each_sheet_has_the_pin_sizes_of_its_own_part_at_its_length(record):
    for rows_of, item in ((shaft_spline_rows, "Size over pins"), (hub_spline_rows, "Size between pins")):
        rows = {row.item: row for row in rows_of(record, LENGTHS["mm"])}
        looked_up = transopt.spline(rows["Spline"].value, length=60)
        assert [rows[item].lower, rows[item].upper] == pytest.approx(looked_up["pins"]["limits"], abs=1e-8)
        assert rows[item].inspected


@pytest.mark.parametrize("rows_of", [shaft_spline_rows, hub_spline_rows])
def test_us_sheets_convert_all_but_the_module(record, rows_of):
    us = {"mm": ("in", 25.4), "um": ("in", 25_400), "MPa": ("ksi", 6.894757)}
    for metric, inch in zip(rows_of(record, LENGTHS["mm"]), rows_of(record, LENGTHS["inch"]), strict=True):
        if metric.unit not in us or metric.item == "Module":
            assert inch == metric
            continue
        unit, factor = us[metric.unit]
        assert inch.unit == unit
        numbers = [each and each * factor for each in (inch.value, inch.lower, inch.upper)]
        assert numbers == pytest.approx([metric.value, metric.lower, metric.upper])
