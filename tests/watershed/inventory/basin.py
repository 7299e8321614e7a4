"""A small basin to test in."""

from watershed.inventory.calc.model import SOURCE_TABLES


def three(bod, tn, tp):
    return {"bod": bod, "tn": tn, "tp": tp}


SUB_BASINS = [
    {"name": "A", "basin": "낙본K", "municipality": "김해시", "area_km2": 10},
    {"name": "B", "basin": "낙본L", "municipality": "양산시", "area_km2": 20},
]
PLANT = {"name": "P", "sub_basin": "B", "effluent_mg_l": three(10, 20, 2)}
LOSSES = {"leak": {"flow": 0.1, **three(0.1, 0.1, 0.1)}, "overflow": {"flow": 0.1, **three(0.2, 0.2, 0.2)}}
# 50.7 / 10.6 / 1.24 kg, of which night soil has 22.815 / 8.48 / 0.992; 1.15 m³ of it in 176.138 m³ of sewage.
TOWN = {"people": 1000, "settlement": "urban", "water_use_l_person_day": 200}
PIGS = {"species": "pig", "heads": 1000, "regulation": "permitted", "manure": "treated"}
TIP = {"leachate_m3d": 50, "strength_mg_l": three(2000, 1000, 5), "limit_mg_l": three(50, 200, 8)}
# 85.9 / 13.69 / 2.1 kg.
BUILT_KM2 = {"category": "대", "area_m2": 1e6}
# In 2023, July's ratio is 0.1 + 0.9 × 365 / 31 = 10.69677.
JULY_RAIN = [{"month": month, "counted_mm": 365 * (month == 7)} for month in range(1, 13)]


def inventory(**tables):
    rows = {
        t: [{"sub_basin": "A", **row} for row in tables[t]]
        for t in tables
        if t in (*SOURCE_TABLES, "instream", "measurements")
    }
    return {"name": "시험", "year": 2023, "sub_basins": SUB_BASINS, "plants": [PLANT], **tables, **rows}
