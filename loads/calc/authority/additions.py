"""A stored rulebook under a later release, whose formulas may ask for figures that it never had."""

from loads.calc.authority.items import Item, items_in, subjects, with_parts
from loads.calc.authority.ranges import is_series
from loads.calc.rulebook import Lookup, Rulebook, Rules


def _lacks(stored: Lookup, shipped: Lookup) -> bool:
    return any(cells.keys() - stored.rows.get(name, {}).keys() for name, cells in shipped.rows.items())


def _filled(stored: Lookup, shipped: Lookup) -> Lookup:
    """What is stored keeps its value and its place."""
    rows = {name: dict(cells) for name, cells in stored.rows.items()}
    for name, cells in shipped.rows.items():
        for column, value in cells.items():
            rows.setdefault(name, {}).setdefault(column, value)
    return stored.model_copy(update={"rows": rows})


def additions(stored: Rulebook, shipped: Rulebook) -> dict[str, Item | Rules]:
    """By address: the subjects and items that it lacks, and its tables with the rows and cells that they lack."""
    own, added = subjects(stored), dict[str, Item | Rules]()
    for subject, rules in subjects(shipped).items():
        if subject not in own:
            added[subject] = rules
            continue
        present = items_in(subject, own[subject])
        for address, item in items_in(subject, rules).items():
            if (had := present.get(address)) is None:
                added[address] = item
            elif isinstance(had, Lookup) and isinstance(item, Lookup) and _lacks(had, item) and not is_series(address):
                added[address] = _filled(had, item)
    return added


def completed(stored: Rulebook, shipped: Rulebook) -> Rulebook:
    added = additions(stored, shipped)
    return with_parts(stored, added) if added else stored
