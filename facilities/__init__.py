import core  # noqa: F401 (it keeps the old import paths working)
