"""What programs may rely on, a line for each: routes, JSON keys with their types and choices, commands and flags.

`python -m tests.interface` prints it, to be kept at each release.
"""

import os
import re
from collections import defaultdict

import django


def keys(schema, models, path="", within=()):
    if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in within:
        yield from keys(models[name], models, path, (*within, name))
    for member in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from keys(member, models, path, within)
    kinds = schema.get("type", [])
    for kind in [kinds] if isinstance(kinds, str) else kinds:
        yield from (f"{path} is {one}" for one in (("number", "integer") if kind == "number" else (kind,)))
    if "properties" in schema:
        yield f"{path} needs: {' '.join(sorted(schema.get('required', ())))}"
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield f"{path} = {value}"
    for part, mark in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(schema.get(part), dict):
            yield from keys(schema[part], models, path + mark, within)
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        if key not in schema.get("required", ()):
            yield f"{path}.{key} may be left out"
        yield from keys(inner, models, f"{path}.{key}", within)


def of_the_api(description):
    models = description["components"]["schemas"]
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {re.sub('{[^}]*}', 'ID', path)}"
            yield from (f"{route} ?{p['name']}" for p in operation.get("parameters", ()) if p["in"] == "query")
            for media, content in operation.get("requestBody", {}).get("content", {}).items():
                yield from (f"{route} takes {media} {key}" for key in keys(content["schema"], models))
            for status in filter(lambda status: status < "300", operation["responses"]):
                yield f"{route} gives {status}"
                for content in operation["responses"][status].get("content", {}).values():
                    given = (key for key in keys(content["schema"], models) if " needs: " not in key)
                    yield from (f"{route} gives {key}" for key in given)


def of_the_commands():
    from config.cli import COMMANDS, _parser

    for name in COMMANDS:
        (commands,) = _parser(name)._subparsers._group_actions
        for action in commands.choices[name]._actions:
            yield from (f"tmdl {name} {flag}" for flag in action.option_strings)


def of_the_facilities():
    from facilities.calc.registry import TYPE_KEYS, facility_type

    for key in TYPE_KEYS:
        schema = facility_type(key).design.model_json_schema()
        yield from keys(schema, schema.get("$defs", {}), f"{key} design")


def _needs(lines):
    """By place, the required keys of each form that it takes."""
    found = defaultdict(list)
    for place, mark, required in (line.partition(" needs: ") for line in lines):
        if mark:
            found[place].append(set(required.split()))
    return found


def breaks(promised, today):
    """What is gone, what a request newly needs, and what an answer may newly hold or lack."""

    def warning_for(line):
        found = re.fullmatch(r"(.* gives \S+) (?:is \w+|may be left out)", line)
        return found and found[1]

    yield from (f"gone: {line}" for line in promised - today if " needs: " not in line and not warning_for(line))
    yield from (f"new: {line}" for line in today - promised if warning_for(line) in promised)
    needed = _needs(today)
    for place, forms in _needs(promised).items():
        if not all(any(now <= then for now in needed[place]) for then in forms):
            yield f"needs more: {place}"


def interface():
    from core.api.description import description

    return {*of_the_api(description()), *of_the_commands(), *of_the_facilities()}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    print(*sorted(interface()), sep="\n")
