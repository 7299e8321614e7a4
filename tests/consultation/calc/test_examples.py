"""The example plans against their worked results, and against what their sources print."""

import pytest

from tests.support import EXAMPLES, assert_holds, assessed, case, example

GUIDELINE = ["factory", "apartments", "golf_course", "bridge"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_gives_its_expected_result(name):
    assert_holds(assessed(example(name)).as_json("en"), case(name)["expected"])


def half_unit(printed):
    """Half of the last place printed."""
    return 0.5 * 10 ** -len(str(printed).partition(".")[2])


@pytest.mark.parametrize("name", GUIDELINE)
def test_agrees_with_the_guideline_within_its_rounding(name):
    result, printed = assessed(example(name)), case(name)["printed"]
    increase = result.after.nonpoint.generated.bod - result.before.nonpoint.generated.bod
    assert increase == pytest.approx(printed["bod_increase"], abs=0.005)
    credits = {facility.id: facility.reduced.bod for facility in result.facilities}
    assert credits.keys() == printed["bod_reduced"].keys()
    for facility, credit in printed["bod_reduced"].items():
        assert credits[facility] == pytest.approx(credit, abs=half_unit(credit)), facility
    # The printed totals add rounded terms, so each term's rounding may carry into them.
    carried = sum(map(half_unit, printed["bod_reduced"].values()))
    assert result.after.nonpoint.reduced.bod == pytest.approx(printed["bod_reduced_total"], abs=carried)


@pytest.mark.parametrize("name", ["offices_stepwise", "golf_extension"])
def test_gives_the_allocation_of_the_published_report(name):
    allocation, printed = assessed(example(name)).as_json("en")["allocation"]["낙본L"], case(name)["printed"]
    for origin in printed.keys() - {"notes"}:
        assert allocation[origin] == printed[origin]


@pytest.mark.parametrize("name", ["offices_final", "offices_stepwise"])
def test_says_when_the_roundings_disagree(name):
    (note,) = [finding for finding in assessed(example(name)).findings if finding.code == "rounding_matters"]
    assert "Point BOD 0.14 / 0.15" in note.message.en
    assert "Nonpoint BOD 0.16 / 0.15" in note.message.en


def test_golf_extension_warns_of_the_overlap_with_the_amount_at_stake():
    (warning,) = [finding for finding in assessed(example("golf_extension")).findings if finding.severity == "warning"]
    assert warning.code == "credit_overlap"
    # All 123,135.8 m² of the new green: 0.1231358 km² × (5.39 − 1.49) = 0.480 kg/day.
    assert "123,135.8 m²" in warning.message.en
    assert "0.48 kg BOD/day" in warning.message.en
