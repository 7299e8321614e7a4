import unicodedata

import pytest

from watershed.inventory.calc.addresses import suggest_basin


@pytest.mark.parametrize(
    ("address", "basins"),
    [
        ("경상남도 양산시 상북면 석계리 123-4 일원", ["낙본L"]),
        ("경남양산시상북면석계리산12", ["낙본L"]),
        (unicodedata.normalize("NFD", "밀양시 삼랑진읍 미전리"), ["낙본K"]),
        ("양산시 원동면 화제리", ["낙본K", "낙본L"]),
        ("양산시 물금읍 물금리", ["낙본L", "낙본K"]),
        ("양산시 하북면 신평로 5", ["낙본L"]),
        ("양산시 물금읍", ["낙본L", "낙본K"]),
        ("김해시 상동면 대감리", ["낙본K"]),
        ("김해시 대동면 대감리", ["낙본L"]),
        ("양산시 동면 가산리", ["낙본L"]),
        ("서울특별시 강남구 삼성동 1", []),
        ("강남구 삼성동 1", []),
        ("부산광역시 중구 중앙동", []),
        ("밀양시 중앙동", []),
        ("양산시 동면 여락리", []),
        ("밀양시 무안면 덕산리", []),
        ("양산시", []),
        ("", []),
    ],
)
def test_an_address_gives_its_basins_by_area(address, basins):
    assert [share.basin for share in suggest_basin(address).basins] == basins


def test_it_says_where_a_village_lies_in_several_basins_or_a_name_is_shared():
    assert "several basins: 낙본K 23.4472 km², 낙본L 0.3851 km²" in suggest_basin("원동면 화제리").message.en
    assert "Several places have this name" in suggest_basin("김해시 대감리").message.en
