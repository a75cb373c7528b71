"""Runs the product as its users do, and takes its time and memory."""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

# A child's peak memory starts at its parent's, so a small process stands between the command and this one.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""
_PEAK_UNITS_IN_A_MEGABYTE = 1024**2 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Figure:
    work: str
    ours: float
    peer: float
    unit: str
    min_ratio: float | None = None
    max_ratio: float | None = None
    # Whether the ratio says how many times faster ours is, or how many times more it takes.
    is_speed_up: bool = False

    @property
    def ratio(self) -> float:
        if self.is_speed_up:
            return self.peer / self.ours
        return self.ours / self.peer

    @property
    def is_met(self) -> bool:
        if self.min_ratio:
            return self.ratio >= self.min_ratio
        if self.max_ratio:
            return self.ratio <= self.max_ratio
        return True

    def __str__(self) -> str:
        if self.min_ratio:
            bar = f"at least {self.min_ratio}×"
        elif self.max_ratio:
            bar = f"at most {self.max_ratio}×"
        else:
            bar = "no bar"
        if not self.is_met:
            bar += ": MISSED"
        return f"{self.work}: {self.ours:.4g} beside {self.peer:.4g} {self.unit}, {self.ratio:.2f}× ({bar})"


def command(home: Path, *arguments: object) -> list[str]:
    return [sys.executable, "-m", "lianmu", "--home", str(home), *map(str, arguments)]


def run(home: Path, *arguments: object) -> Cost:
    ended = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *command(home, *arguments)], capture_output=True, text=True
    )
    if ended.returncode:
        raise SystemExit(f"lianmu {arguments[0]} failed:\n{ended.stderr}")
    seconds, peak = map(float, ended.stdout.split())
    return Cost(seconds, peak / _PEAK_UNITS_IN_A_MEGABYTE)


@contextmanager
def serving(home: Path, **options: object) -> Iterator[str]:
    arguments = command(home, "serve", "--port", 0, "--no-schedule")
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            assert server.stdout
            address = re.search(r"http://[\d.:]+", server.stdout.readline())
            if not address:
                raise SystemExit("lianmu serve did not start.")
            yield address[0]
        finally:
            server.terminate()


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The works take turns, so that a passing load on the machine falls on all of them."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, work_times in zip(works, times, strict=True):
            work_times.append(seconds_of(work))
    return [statistics.median(work_times) for work_times in times]


def p95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def expect(found: object, wanted: object, what: str) -> None:
    """A figure counts only if the work was really done."""
    if found != wanted:
        raise SystemExit(f"{what}: expected {wanted}, found {found}.")
