"""Real censuses and reference values, which live in a folder beside the checkout."""

import csv
import os
from functools import cache

import numpy as np
import pytest

from copattern.algorithms.notes import Notes
from copattern.layers.columns import Column, stems_from_columns
from support import ROOT


def path(name):
    file = ROOT.parent / "shared" / name
    if not file.exists():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"needs ../shared/{name}, which is not part of the repository")
    return file


def read_csv(file):
    """Columns as arrays: of numbers where possible, with NaN for blanks."""
    with open(file, newline="", encoding="utf-8") as stream:
        header, *rows = csv.reader(stream)
    columns = {}
    for name, values in zip(header, zip(*rows)):
        try:
            columns[name] = np.array([float(v) if v not in ("", "NA") else np.nan for v in values])
        except ValueError:
            columns[name] = np.array(values)
    return columns


@cache
def table(name):
    return read_csv(path(name))


@cache
def harvard():
    trees = table("data/harvard/trees_2014.csv")
    species, marks = (Column(name, trees[name].tolist()) for name in ("sp", "dbh"))
    return stems_from_columns(
        "harvard", trees["gx"], trees["gy"], species=species, marks=marks, notes=Notes()
    )
