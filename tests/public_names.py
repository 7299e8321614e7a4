"""Every module, with the public names that it defines. `python -m tests.public_names` prints them for a release."""

import ast
import sys
from pathlib import Path

PACKAGES = ("tmdl", "config", "consultation", "watershed", "facilities", "loads", "core")


def defined(node):
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    targets = node.targets if isinstance(node, ast.Assign) else [node.target] if isinstance(node, ast.AnnAssign) else []
    names = [
        n.id
        for target in targets
        for n in ast.walk(target)
        if isinstance(getattr(n, "ctx", None), ast.Store) and isinstance(n, ast.Name)
    ]
    if names == ["__all__"]:
        return ast.literal_eval(node.value)
    # `from a import b as b` is the usual way to pass a name on.
    return (
        [alias.name for alias in node.names if alias.asname == alias.name]
        if isinstance(node, ast.ImportFrom)
        else names
    )


def public_names(root):
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        module = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        names = [name for node in ast.parse(path.read_text(encoding="utf-8")).body for name in defined(node)]
        yield module, sorted({name for name in names if not name.startswith("_")})


if __name__ == "__main__":
    for module, names in public_names(Path(sys.argv[1] if sys.argv[1:] else ".")):
        print(module, *names)
