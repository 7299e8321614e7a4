"""Reading pages and filling their forms without a browser."""

import json
import re
from html import unescape

from core.web.typed import flattened


def html(response, status=200):
    assert response.status_code == status, text_of(response.content.decode())[:2000]
    return response.content.decode()


def text_of(markup):
    return " ".join(unescape(re.sub(r"<script.*?</script>|<[^>]+>", " ", markup, flags=re.DOTALL)).split())


def cells_of(markup, anchor):
    """The body of the table in the element of this id."""
    body = re.search(rf'id="{anchor}".*?<tbody>(.*?)</tbody>', markup, re.DOTALL)[1]
    rows = re.findall(r"<tr.*?</tr>", body, re.DOTALL)
    return [[text_of(cell) for cell in re.findall(r"<t[dh].*?</t[dh]>", row, re.DOTALL)] for row in rows]


def grids_of(markup):
    scripts = re.findall(r'<script type="application/json">(.*?)</script>', markup, re.DOTALL)
    return {grid["path"]: grid for grid in map(json.loads, scripts)}


def version_on(markup):
    return re.search(r'name="version" value="(\w+)"', markup)[1]


def type_in(client, url, values, **more):
    """Open the form, and send it with these values in its inputs."""
    return client.post(url, {**flattened("", values), "version": version_on(html(client.get(url))), **more})


def type_plan(client, plan):
    """Make a project by its forms alone. Gives the address of its draft."""
    header = {key: plan[key] for key in ("name", "basin", "rulebook", "rounding") if key in plan}
    draft = client.post("/projects/new/", {**header, "municipality": "양산시"}).url.removesuffix("land/")
    particulars = {key: plan[key] for key in ("threshold", "overview") if key in plan}
    type_in(client, draft, {**header, **particulars, "municipality": "양산시"})
    stages = {stage: plan[stage] for stage in ("before", "after")}
    land = {stage: {"land": parts["land"]} for stage, parts in stages.items()}
    type_in(client, f"{draft}land/", {**land, "parcels": plan.get("parcels")})
    if any("treatments" in parts for parts in stages.values()):
        rooms = {stage: {"sources": parts.get("sources")} for stage, parts in stages.items()}
        type_in(client, f"{draft}sewage/grid/", rooms)
    for stage, parts in stages.items():
        for treatment in parts.get("treatments", []):
            type_in(client, f"{draft}treatments/new/", treatment, stage=stage)
        for source in [] if "treatments" in parts else parts.get("sources", []):
            type_in(client, f"{draft}sewage/new/?kind={source['kind']}", source, stage=stage)
        for facility in parts.get("facilities", []):
            type_in(client, f"{draft}facilities/new/?type={facility['type']}", facility, stage=stage)
    return draft
