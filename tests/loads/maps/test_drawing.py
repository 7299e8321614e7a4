import re
from xml.etree import ElementTree

import pytest

from loads.calc.maps.clipping import clip_land, read_site
from loads.calc.maps.drawing import AFTER, BEFORE, draw_map
from loads.calc.maps.stored import LandMap
from tests.loads.maps.layers import as_geojson, box

SITE = read_site(as_geojson([({}, box(0, 0, 400, 200))])).passed()
LAND = [({"지번": "<b>&", "지목": "임"}, box(0, 100, 400, 200)), ({"지번": "2", "지목": "대"}, box(0, 0, 300, 100))]
SVG = draw_map(clip_land(SITE, as_geojson(LAND)).passed(), BEFORE)


def texts(svg):
    return {text.text: text for text in ElementTree.fromstring(svg).iterfind("{*}text")}


def test_the_legend_gives_each_area_in_both_languages():
    assert {"임야", "40,000.00", "대", "30,000.00", "사업지 경계", "80,000.00", "10,000.00", "N"} <= set(texts(SVG.ko))
    assert {"임야 forest", "Site boundary", "Gaps shown"} <= set(texts(SVG.en))


def test_north_is_up_and_a_label_stays_text():
    labels = texts(SVG.ko)
    assert float(labels["<b>& 임야"].get("y")) < float(labels["2 대"].get("y"))


def test_the_scale_bar_is_true():
    svg = draw_map(LandMap(site=SITE), AFTER)
    labels, outline = texts(svg.en), ElementTree.fromstring(svg.en).find("{*}path").get("d")
    across = [float(x) for x in re.findall(r"([\d.]+),", outline)]
    bar = float(labels["100 m"].get("x")) - float(labels["0"].get("x"))
    assert 4 * bar == pytest.approx(max(across) - min(across), abs=0.2)
