"""A real Dask scheduler and workers on the loopback address, started as the manual says."""

import json
import os
import subprocess
import sys
import time

from support import ROOT

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster:
    """`package` is what the processes import as copattern; None leaves that to their Python."""

    def __init__(self, folder, python=sys.executable, package=ROOT):
        self._folder, self._python, self._package = folder, python, package
        self.processes = []

    def __enter__(self):
        file = self._folder / "scheduler.json"
        self._start(["scheduler", "--port", "0", "--scheduler-file", file], self._package)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            process.wait()

    def add_worker(self, package=None):
        command = ["worker", self.address, "--nthreads", "1", "--no-nanny"]
        log = self._start(command, self._package if package is None else package)
        wait_until(lambda: "Registered to" in log.read_text())
        return self.processes[-1]

    def _start(self, arguments, package):
        home = self._folder / f"process{len(self.processes)}"
        home.mkdir()
        if package:
            (home / "copattern").symlink_to(package)
        command = [self._python, "-m", "dask", *arguments, *LOOPBACK]
        environment = {**os.environ, "PYTHONPATH": str(home)}
        with open(home / "log", "w") as log:
            self.processes.append(
                subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
            )
        return home / "log"


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
