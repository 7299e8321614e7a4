"""The walk's river model is the consultant's firm's."""

from tests.office import ok
from tests.routes.rules import FIRM, MEMBERS, PARTIES, SIGNED_IN, Route, of_case


def prepare(office, ids):
    api = office.api("consultant")
    model = {"name": "수로", "element_length_m": 1000, "targets": [{"basin": "낙본L", "branch": "a", "element": 1}]}
    model["observations"] = [{"data_set": "6월", "station": "끝", "branch": "a", "element": 1, "do": 1}]
    reach = {"elements": 1, "velocity": [0.1, 0], "depth": [1, 0]}
    model["branches"] = [{"name": "a", "headwater": {"flow_m3s": 1}, "reaches": [reach]}]
    river = ok(api.post("rivers/", model), 201)["id"]
    run = ok(api.post(f"rivers/{river}/uncertainty/", {"inputs": [{"input": "reaeration", "variation_pct": 5}]}), 202)
    ids.update(river_id=river, river_run=run["id"], river_part="reaches", river_example="lower_nakdong")


def _own(**who):
    return Route(
        **who,
        know=FIRM,
        ids={"study_id": "river_id", "run_id": "river_run", "name": "river_part", "table": "river_part"},
    )


_READ = ["", "-compare", "-working", "-model-file", "-result-file", "-table-file", "-template", "-run"]
_FORMS = ["loads", "edit", "import", "calibration", "uncertainty"]
_POSTED = ["loads", "preview", "import", "calibration", "uncertainty", "apply"]
ROUTES = {
    "river-new": Route(get=MEMBERS, post=MEMBERS),
    **{f"river{page}": _own(get=FIRM) for page in _READ},
    **{f"river-{page}": _own(get=FIRM, post=FIRM) for page in _FORMS},
    "river-apply": _own(post=FIRM),
    "api:river-solutions": Route(post=SIGNED_IN),
    "api:river-example": Route(get=SIGNED_IN, ids={"name": "river_example"}),
    "api:rivers": Route(post=MEMBERS),
    "api:river": _own(get=FIRM, put=FIRM),
    **{f"api:river-{route}": _own(get=FIRM) for route in ("result", "result-file", "fit", "table-file", "template")},
    **{f"api:river-{route}": _own(post=FIRM) for route in _POSTED},
    **dict.fromkeys(["case-impact", "api:project-impact"], of_case(get=PARTIES)),
}
