from tests.routes.rules import FIRM, MEMBERS, SIGNED_IN, Route
from tests.watershed.inventory.basin import BUILT_KM2, inventory
from watershed.inventory.services.inventories import create_inventory


def prepare(office, ids):
    study = create_inventory(user=office.users["consultant"], raw=inventory(land=[BUILT_KM2]))
    ids.update(inventory_id=study.pk, inventory_table="land", studied_basin="낙본K")


def _own(**who):
    return Route(**who, know=FIRM, ids={"study_id": "inventory_id", "table": "inventory_table"})


_SIDES = ("", "api:")
_READ = ("result-file", "working", "table-file", "template")
ROUTES = {
    "inventory-new": Route(get=MEMBERS, post=MEMBERS),
    **dict.fromkeys(["inventory", "inventory-delivery", "api:inventory-result"], _own(get=FIRM)),
    **{f"{side}inventory-{name}": _own(get=FIRM) for side in _SIDES for name in _READ},
    **{f"inventory-{name}": _own(get=FIRM, post=FIRM) for name in ("settings", "rain", "table", "import")},
    **{f"api:inventory-{name}": _own(post=FIRM) for name in ("calculate", "rain", "preview", "import")},
    "inventory-calculate": _own(post=FIRM),
    "api:inventories": Route(post=MEMBERS),
    "api:inventory": _own(get=FIRM, put=FIRM),
    "api:inventory-example": Route(get=SIGNED_IN),
    **{
        f"{side}basin-{name}": Route(get=SIGNED_IN, ids={"basin": "studied_basin"})
        for side in _SIDES
        for name in ("facts", "fact", "fact-file", "suggestion")
    },
}
