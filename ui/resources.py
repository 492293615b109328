"""The files that ship with the plugin: icons, the manual and the sample data."""

from __future__ import annotations

from pathlib import Path

_ROOT = Path(__file__).parent.parent
SAMPLE_DATA = _ROOT / "sample_data"


def icon_path(name: str = "copattern") -> str:
    return str(_ROOT / "ui" / "icons" / f"{name}.svg")


def manual_url(page: str) -> str:
    """The zip holds the pages as HTML, and a checkout as Markdown."""
    html = _ROOT / "docs" / f"{page}.html"
    return (html if html.exists() else html.with_suffix(".md")).resolve().as_uri()
