"""A program written against a release keeps working."""

import lzma

import pytest

from tests.interface import interface, keys
from tests.support import ROOT

RELEASED = sorted((ROOT / "tests/deployment/interfaces").glob("*.xz"))


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.stem)
def test_no_route_key_choice_or_flag_of_a_release_is_gone(release):
    promised = set(lzma.decompress(release.read_bytes()).decode().splitlines())
    assert {"POST /api/v1/projects/ID/submit/ gives .job", "tmdl calc --json"} <= promised
    assert sorted(promised - interface()) == []


def test_keys_are_listed_through_references_lists_and_choices():
    row = {"properties": {"kind": {"enum": ["a"]}, "next": {"$ref": "#/Row"}}, "required": ["kind"]}
    schema = {"properties": {"rows": {"anyOf": [{"items": {"$ref": "#/Row"}}, {"type": "null"}]}}, "required": ["rows"]}
    assert list(keys(schema, {"Row": row})) == [
        ".rows",
        ".rows[].kind",
        ".rows[].kind = a",
        ".rows[].next",
        ".rows[].next may be left out",
    ]
