"""Units of time that the hydrological worksheets share."""

SECONDS_PER_MINUTE = 60
SECONDS_PER_HOUR = 3600
