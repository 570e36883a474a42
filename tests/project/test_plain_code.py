"""The habits of docs/contributing.md that ruff has no rule for."""

import ast

import pytest
from support import ROOT

SOURCES = sorted((ROOT / "sharklab").rglob("*.py"))
PREDICATES = ("isinstance", "bool", "any", "all", "callable", "hasattr", "startswith", "endswith", "exists")


def is_a_truth_value(node):
    """As far as its form or its name shows."""
    if isinstance(node, ast.BoolOp):
        return all(map(is_a_truth_value, node.values))
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    if isinstance(node, ast.Call):
        node = node.func
    if isinstance(node, ast.Name | ast.Attribute):
        name = ast.unparse(node).split(".")[-1].lstrip("_")
        return name in PREDICATES or name.startswith(("is_", "has_", "are_"))
    return isinstance(node, ast.Compare)


def conditions_in(tree):
    """The expressions of which only the truth is used."""
    found = []
    for node in ast.walk(tree):  # which visits a node before its parts
        if isinstance(node, ast.If | ast.While | ast.IfExp | ast.Assert):
            found.append(node.test)
        elif isinstance(node, ast.comprehension):
            found += node.ifs
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            found.append(node.operand)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "bool":
            found += node.args
        elif isinstance(node, ast.BoolOp) and (node in found or is_a_truth_value(node)):
            found += node.values
    return found


def is_text(node):
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def clever_lines(code):
    """The number of each line that breaks a habit, and what it does."""
    tree = ast.parse(code)
    conditions = conditions_in(tree)
    tidying = [node for node in ast.walk(tree) if getattr(node, "name", "") == "__post_init__"]
    may_assign = {part for function in tidying for part in ast.walk(function)}
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.IfExp) and sum(isinstance(part, ast.IfExp) for part in ast.walk(node)) > 1:
            found.append((node.lineno, "a conditional inside a conditional"))
        if isinstance(node, ast.BoolOp) and node not in conditions and not is_a_truth_value(node):
            found.append((node.lineno, "`and` or `or` gives a value: write an if, or name each truth value is_..."))
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
            sides = node.left, node.right
            if any(map(is_text, sides)) and any(map(is_a_truth_value, sides)):
                found.append((node.lineno, "text multiplied by a truth value"))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "assign" and node not in may_assign:
            found.append((node.lineno, "assign outside __post_init__"))
    return found


def test_the_package_has_no_clever_line():
    found = []
    for path in SOURCES:
        for line, what in clever_lines(path.read_text(encoding="utf-8")):
            found.append(f"{path.relative_to(ROOT)}:{line}: {what}")
    assert SOURCES and not found, "\n".join(found)


@pytest.mark.parametrize(
    "code",
    [
        "x = a if b else c if d else e",
        "x = name or 'shark'",
        "x = text != NONE and text",
        "x = ', …' * (len(odd) > 10)",
        "def __init__(self):\n    assign(self, a=1)",
    ],
)
def test_each_kind_of_clever_line_is_found(code):
    assert len(clever_lines(code)) == 1


def test_the_demography_can_be_read_in_a_day():
    folders = ("biology", "models", "uncertainty", "stock", "advice")
    files = [path for path in SOURCES if path.parent.name in folders]
    lines = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in files)
    assert {path.parent.name for path in files} == set(folders)
    assert lines < 7_200, "the aim is about 7,000 lines: take something away"
