"""What a release stored must open whole in every later one.

`released/VERSION.xz` has that release's rulebooks as it froze them, one on each line. They are never made again.
"""

import json
import lzma
from pathlib import Path

import pytest

from consultation.calc.assess import assess
from consultation.calc.plan import Plan
from core.calc.reading import read_or_refuse
from loads.calc.authority.additions import additions, completed
from loads.calc.authority.items import items
from loads.calc.rulebook import Limit, Lookup, Rulebook
from loads.calc.shipped import shipped_rulebook
from loads.rulebook_store import opened
from tests.support import EXAMPLES, assert_holds, case, example

RELEASES = sorted((Path(__file__).parent / "released").glob("*.xz"))


def frozen_by(release):
    return {json.loads(line)["name"]: line for line in lzma.decompress(release.read_bytes()).decode().splitlines()}


def shape(item):
    """What a formula relies on."""
    cells = {(row, column) for row, cells in item.rows.items() for column in cells} if isinstance(item, Lookup) else ()
    bounds = (item.min is None, item.max is None) if isinstance(item, Limit) else ()
    return {type(item), getattr(item, "unit", ""), bounds, *cells}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_item_is_dropped_renamed_or_given_another_unit(release):
    for name, content in frozen_by(release).items():
        then, now = items(Rulebook.model_validate_json(content)), items(shipped_rulebook(name))
        assert [a for a, item in then.items() if a not in now or not shape(item) <= shape(now[a])] == []


def test_the_examples_keep_their_figures_under_the_first_releases_rulebooks():
    rulebooks = {name: opened(content, name) for name, content in frozen_by(RELEASES[0]).items()}
    for name in EXAMPLES:
        plan = read_or_refuse(Plan, example(name))
        assert_holds(assess(plan, rulebooks[plan.rulebook]).as_json(), case(name)["expected"])


def test_a_stored_rulebook_gains_what_it_lacks_but_no_figure_and_no_point_of_a_curve():
    shipped = shipped_rulebook("2010")
    older = shipped.model_dump(mode="json")
    sewage, hydrology = older["sections"]["sewage"]["tables"], older["sections"]["hydrology"]
    del older["sections"]["sediment"], hydrology["constants"]["lag_ratio"], older["land"]["golf_or_ski_class"]
    del hydrology["tables"]["unit_hydrograph"]["rows"]["11"], sewage["per_person"]["rows"]["urban"]
    sewage["per_person"]["rows"]["rural"]["bod"] = 1.25
    stored = Rulebook.model_validate(older)
    assert set(additions(stored, shipped)) == {
        "sections.sediment",
        "sections.hydrology.constants.lag_ratio",
        "sections.sewage.tables.per_person",
    }
    now = completed(stored, shipped)
    per_person = now.sections["sewage"].tables["per_person"].rows
    assert (list(per_person), per_person["rural"]["bod"]) == (["rural", "urban"], 1.25)
    assert now.sections["hydrology"]["lag_ratio"] == 0.6
    assert len(now.sections["hydrology"].tables["unit_hydrograph"].rows) == 32
    assert now.land.golf_or_ski_class is None  # a field's own default, which is how it was calculated before
