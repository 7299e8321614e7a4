from xml.etree import ElementTree

import pytest

from core.calc.text import Text
from core.layout.plots import Axis, Series, plot

DIGIT_PX, COMMA_PX = 0.555 * 11, 0.278 * 11  # Noto Sans KR's advances, at the labels' size


def labels(x_axis, most):
    svg = plot(Text("", ""), x_axis, Axis("y"), [Series("", [0, most], [0, most])]).en
    figures = [text for text in ElementTree.fromstring(svg).iterfind("{*}text") if text.text[0].isdigit()]
    return [{t.text: float(t.get("x")) for t in figures if t.get("text-anchor") == at} for at in ("middle", "end")]


@pytest.mark.parametrize(("most", "text"), [(5e6, "5,000,000"), (5e9, "5,000,000,000")])
def test_long_labels_stay_in_the_picture_and_off_the_axis_title(most, text):
    across, up = labels(Axis("x"), most)
    width_px = sum(COMMA_PX if character == "," else DIGIT_PX for character in text)
    assert across[text] + width_px / 2 <= 720
    assert up[text] - width_px >= 14


def test_a_reversed_axis_runs_from_right_to_left():
    plain, mirrored = labels(Axis("x"), 50)[0], labels(Axis("x", reverse=True), 50)[0]
    assert plain["0"] < plain["50"]
    assert (mirrored["50"], mirrored["40"], mirrored["0"]) == (plain["0"], plain["10"], plain["50"])
