"""Reading the comparisons out of a lesson that has been run, and writing them as one page."""

from __future__ import annotations

import html
from collections.abc import Sequence

from ..version import __version__
from .lessons import Notebook
from .scorecard import count_line, total_line

STYLE = """
body {font: 14px/1.4 system-ui, sans-serif; margin: 2em} summary {display: none}
table {border-collapse: collapse} td, th {border: 1px solid #ccc; padding: 2px 6px; text-align: right}
"""


def comparisons(notebook: Notebook) -> list[Notebook]:
    """The record of each comparison among a notebook's outputs, by name, with its "html"."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
    records = [
        {**output["metadata"]["sharklab_comparison"], "html": "".join(output["data"]["text/html"])}
        for output in outputs
        if "sharklab_comparison" in output.get("metadata", {})
    ]
    return sorted(records, key=lambda record: record["name"])


def problems(records: Sequence[Notebook]) -> str:
    """What is not reproduced, in one line. Empty if all is well."""
    found = [f"{each['name']} is not reproduced: {each['problems'][0]}" for each in records if each["problems"]]
    return "; ".join(found)


def reproduction_page(records: Sequence[Notebook], failures: Sequence[str]) -> str:
    """Every printed value beside ours, as HTML that needs no other file."""
    lines = [*failures, *(count_line(each["name"], each["counts"]) for each in records)]
    lines += [total_line([each["counts"] for each in records])] if records else []
    tables = "<hr>".join(each["html"] for each in records)
    tables = tables.replace("<details>", "<details open>").replace("max-height:52em;", "")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>sharklab beside the print</title><style>{STYLE}</style></head>
<body><h1>sharklab {__version__} beside the print</h1>
<ul>{"".join(f"<li>{html.escape(line)}</li>" for line in lines)}</ul><hr>{tables}</body></html>
"""
