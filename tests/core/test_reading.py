from typing import Literal

import pytest

from core.calc.reading import read
from core.calc.schema import Amount, Count, Schema


class Sample(Schema):
    area_m2: Amount = 0
    wells: Count = 0
    format: Literal[1] = 1
    grade: Literal["1", "2"] = "1"


@pytest.mark.parametrize(
    ("raw", "said"),
    [
        ({"area_m2": "33670.5"}, "‘33670.5’ is in quotes"),
        ({"wells": "16"}, "‘16’ is in quotes"),
        ({"format": "1"}, "‘1’ is in quotes"),
        ({"grade": 2}, "‘2’ must be text, in quotes"),
        ({"wells": 16.0}, "write ‘16’ without a decimal point"),
        ({"wells": 16.5}, "‘16.5’ is not a whole number"),
        ({"area_m2": "1,5"}, "‘1,5’ is not a number"),
        ({"format": 2}, "‘2’ is not known"),
    ],
)
def test_a_value_that_looks_right_is_told_why_it_is_not(raw, said):
    (finding,) = read(Sample, raw).findings
    assert said in finding.message.en
