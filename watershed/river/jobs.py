from watershed.river.kind import RIVER

RIVER.tasks.update(dict.fromkeys(("calibration", "uncertainty"), "watershed.river.services.runs.work"))
