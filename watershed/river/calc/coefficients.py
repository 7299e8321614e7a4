"""The figures of coefficients.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from core.calc.references import Clause
from core.calc.schema import Schema, fields_of


@dataclass(frozen=True)
class Default:
    value: float
    source: Clause


@cache
def coefficients() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("coefficients.toml").read_text(encoding="utf-8"))


@cache
def defaults() -> dict[str, Default]:
    """By the names that the fields' `Ask.default` give."""
    return {
        f"{section}.{name}": Default(float(entry["value"]), Clause(entry["source"]))
        for section in ("theta", "constants", "bottle", "split")
        for name, entry in coefficients()[section].items()
    }


def filled(group: Schema) -> dict[str, float]:
    """The group's figures that have a default, which stands in for any that is left out."""
    return {
        name: defaults()[spec.ask.default].value if (value := getattr(group, name)) is None else value
        for name, spec in fields_of(type(group)).items()
        if spec.ask.default
    }


def usual_range(name: str) -> tuple[float, float] | None:
    span = coefficients()["usual"].get(name)
    return (span[0], span[1]) if span else None
