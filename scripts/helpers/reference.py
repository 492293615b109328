"""Writes the manual's reference from the algorithms' own help. Usage: reference.py FOLDER"""

from __future__ import annotations

import os
import sys
from itertools import groupby
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessing, QgsProcessingParameterDefinition

FLAGS = QgsProcessingParameterDefinition.Flag
MADE_BY = "<!-- Written by scripts/make_manual from the algorithms' help. -->"


def table(header: str, rows: list[list[str]]) -> list[str]:
    lines = [header.split(", "), ["---"] * (header.count(",") + 1), *rows]
    return ["", *(f"| {' | '.join(cells)} |" for cells in lines)]


def meaning(parameter: Any) -> str:
    text, default = parameter.help(), parameter.defaultValue()
    if parameter.type() == "enum":
        chosen = default if isinstance(default, list) else [default]
        options = (
            f"**{n}: {name}**" if n in chosen else f"{n}: {name}"
            for n, name in enumerate(parameter.options())
        )
        return f"{text} {'; '.join(options).rstrip('.')}."
    if isinstance(default, (int, float)):
        shown = str(default).lower() if isinstance(default, bool) else f"{default:g}"
        return f"{text} Default: {shown}."
    needed = not parameter.flags() & FLAGS.FlagOptional and not parameter.isDestination()
    temporary = " Default: a temporary file." * (default == QgsProcessing.TEMPORARY_OUTPUT)
    return f"{'Required. ' * needed}{text}{temporary}"


def page(algorithm: Any) -> list[str]:
    lines = [f"# {algorithm.displayName()}", "", MADE_BY, "", f"`{algorithm.id()}`", ""]
    lines.append(algorithm.shortHelpString())
    sections: dict[str, list[list[str]]] = {"Inputs": [], "Advanced": [], "Outputs": []}
    for parameter in algorithm.parameterDefinitions():
        usual = "Advanced" if parameter.flags() & FLAGS.FlagAdvanced else "Inputs"
        row = [f"`{parameter.name()}`", parameter.description(), meaning(parameter)]
        sections["Outputs" if parameter.isDestination() else usual].append(row)
    for output in algorithm.outputDefinitions():
        if not algorithm.parameterDefinition(output.name()):
            kind = "A number." if output.type() == "outputNumber" else "Text."
            sections["Outputs"].append([f"`{output.name()}`", output.description(), kind])
    for heading, rows in sections.items():
        if rows:
            lines += ["", f"## {heading}", *table("Name, In the dialog, Meaning", rows)]
    links = "[Bands and columns](../outputs.md) · [Which method?](../choosing.md)"
    return [*lines, "", f"{links} · [All algorithms](index.md)"]


def index(algorithms: list[Any]) -> list[str]:
    lines = ["# Algorithms and models", "", MADE_BY, ""]
    lines += [
        'Only the inputs are required. An empty number means "choose for me", and the log and the',
        "report say what was chosen. On the command line, options are passed by index, several as",
        "`1,2`; the default is in bold. Several rasters are passed by repeating the name.",
    ]
    for group, members in groupby(algorithms, lambda each: each.group()):
        rows = [
            [
                f"[{each.displayName()}]({each.name()}.md)",
                f"`{each.name()}`",
                each.shortDescription(),
            ]
            for each in members
        ]
        lines += ["", f"## {group}", *table("Name, Id, What it does", rows)]
    return lines


def pages(provider: Any) -> dict[str, str]:
    algorithms = provider.in_order()
    every = {"index": index(algorithms), **{each.name(): page(each) for each in algorithms}}
    return {f"{name}.md": "\n".join(lines) + "\n" for name, lines in every.items()}


if __name__ == "__main__":
    import copattern

    application = QgsApplication([], False)
    application.initQgis()
    for name, text in pages(copattern.classFactory(None).initProcessing()).items():
        (Path(sys.argv[1]) / name).write_text(text, encoding="utf-8")
    os._exit(0)  # QGIS can crash while Python shuts down
