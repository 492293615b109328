"""Writes a run's files beside their destinations, and moves them into place together."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path


class Staging:
    """Until `commit`, a failure or a cancel leaves no new file and keeps every old one."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._outdated: list[Path] = []

    def path_for(self, destination: Path) -> Path:
        """Files that a writer puts beside this path are moved with it."""
        parent = destination.parent
        if parent not in self._folders:
            self._folders[parent] = Path(tempfile.mkdtemp(prefix=".copattern-", dir=parent))
        return self._folders[parent] / destination.name

    def outdate(self, *paths: Path) -> None:
        """Name files that describe what is about to be replaced."""
        self._outdated += paths

    def commit(self) -> None:
        for path in self._outdated:
            path.unlink(missing_ok=True)
        for parent, folder in self._folders.items():
            for staged in list(folder.iterdir()):
                os.replace(staged, parent / staged.name)

    def discard(self) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)
