import math

import pytest

from core.calc.jsonfile import parse_json


@pytest.mark.parametrize("encoding", ["utf-8", "cp949", "utf-16", "utf-32"])
def test_a_whole_number_of_any_length_is_read(encoding):
    def read(digits):
        return parse_json(f'{{"면적": {digits}}}'.encode(encoding))["면적"]

    assert read("123456789" * 2) == 123_456_789_123_456_789
    assert isinstance(read("1" + "0" * 18), float)
    assert read("1234567890" * 500) == math.inf  # longer than Python's int() takes
