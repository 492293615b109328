"""The usual names of a census's columns, and which column of a table plays which part."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

from ...algorithms.errors import InputError
from ...algorithms.notes import Notes

# Best first. Coordinates within a quadrat (lx, qx) are left out on purpose.
_X_AND_Y = (
    "gx gy, px py, plotx ploty, xplot yplot, x y, xcoord ycoord, xcoordinate ycoordinate, "
    "coordx coordy, xpos ypos, posx posy, pointx pointy, easting northing, east north, utmx utmy, "
    "longitude latitude, lon lat, long lat"
)
_PAIRS = [pair.split() for pair in _X_AND_Y.split(",")]
USUAL = {
    "SPECIES_FIELD": (
        "sp mnemonic spcode speciescode spp sppcode latin scientificname taxon species speciesname "
        "espece especie art"
    ),
    "DBH_FIELD": "dbh diameter diam dap dhp bhd",
    "STATUS_FIELD": "status dfstatus stemstatus treestatus alive live dead",
    "TREE_FIELD": "treeid tag treetag tree treeno treenumber individual",
}
IN_DEGREES = ("longitude", "lon", "long")
_UNIT = re.compile(r"[\s_.(\[]+(mm|cm|m|ft|feet|in|inch|inches)[\s.)\]]*$|(?<=dbh)(mm|cm)$")


def plain_name(name: str) -> str:
    """Without case, punctuation or a unit.

    >>> plain_name(" DBH (cm)"), plain_name("Tree_ID"), plain_name("x.m.")
    ('dbh', 'treeid', 'x')
    """
    bare = unicodedata.normalize("NFKD", _UNIT.sub("", name.strip().casefold()))
    return re.sub(r"[\W_]", "", bare)


def unit_in(name: str) -> str:
    found = _UNIT.search(name.strip().casefold())
    return (found.group(1) or found.group(2)) if found else ""


def is_header(row: Sequence[str], given: Mapping[str, str]) -> bool:
    """Whether the row names both coordinates."""
    return _coordinate_names({plain_name(cell) for cell in row}, given) is not None


def find_columns(header: Sequence[str], given: Mapping[str, str], notes: Notes) -> dict[str, int]:
    """Each part's column, by the parameter that can name it. Parts that have none are absent."""
    plain = [plain_name(name) for name in header]
    x, y = _coordinate_names(set(plain), given) or ("", "")
    found = {}
    for part, usual in {"X_FIELD": x, "Y_FIELD": y, **USUAL}.items():
        if part in given:
            exact = [n for n, name in enumerate(header) if name == given[part]]
            matches = exact or [
                n for n, name in enumerate(plain) if name == plain_name(given[part])
            ]
            if not matches:
                raise InputError(
                    f"{part} is '{given[part]}', but the table's columns are {', '.join(header)}. "
                    "Choose one."
                )
            rivals = []
        else:
            present = [name for name in usual.split() if name in plain]
            if not present:
                continue
            matches = [n for n, name in enumerate(plain) if name == present[0]]
            rivals = [header[plain.index(name)] for name in present[1:]]
        if len(matches) > 1:
            names = " and ".join(f"'{header[n]}'" for n in matches)
            raise InputError(
                f"The columns {names} could each be {part}. Name one in {part}, or rename the "
                "other."
            )
        if part not in given:
            others = f" (not {', '.join(rivals)})" if rivals else ""
            notes.inform(f"No {part} was given, so it is '{header[matches[0]]}'{others}.")
        found[part] = matches[0]
    return found


def _coordinate_names(present: set[str], given: Mapping[str, str]) -> tuple[str, str] | None:
    for usual in _PAIRS:
        x, y = (
            plain_name(given.get(part, name)) for part, name in zip(("X_FIELD", "Y_FIELD"), usual)
        )
        if {x, y} <= present:
            return x, y
    return None
