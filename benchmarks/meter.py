"""Measuring work in this process, and commands with all the processes that they start.

As a script it is the `feint` command, and ends standard error with its time in the group library.
"""

import linecache
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import FrameType
from typing import NamedTuple

_SAMPLE_SECONDS = 0.004
_POLL_SECONDS = 0.1
_GROUPS = os.path.join("crypto", "groups", "")
_LIBRARY_CALL = re.compile(r"openssl\.|lib\.secp256k1|powmod|% _P")


@dataclass
class Cost:
    """CPU time, the part of it inside the group's library, and M at that moment."""

    seconds: float = 0.0
    inside: float = 0.0
    unit: float = 0.0

    @property
    def in_m(self) -> float:
        """The CPU time in M."""
        return self.seconds / self.unit


def unit_seconds(repeats: int = 1000) -> float:
    """M, now."""
    from petlib.ec import EcGroup

    curve = EcGroup(415)
    x, point = curve.order().random(), curve.order().random() * curve.generator()
    start = time.process_time()
    for _ in range(repeats):
        x * point
    return (time.process_time() - start) / repeats


def cost_of(work: Callable[[], object]) -> Cost:
    """Time some work in this process, which must return a truth. M is measured on both sides."""
    cost, before = Cost(), unit_seconds()
    with _sampling(cost):
        succeeded = work()
    if not succeeded:
        raise RuntimeError("the measured work gave a wrong result")
    cost.unit = (before + unit_seconds()) / 2
    return cost


@contextmanager
def _sampling(cost: Cost) -> Iterator[None]:
    """Python handles a signal as soon as a call into C returns, on the line of that call.

    Signals merge during a long call, so each sample weighs the CPU time since the last one.
    """
    start = last = time.thread_time()

    def sample(number: int, frame: FrameType | None) -> None:
        nonlocal last
        now = time.thread_time()
        file = frame.f_code.co_filename if frame else ""
        if _GROUPS in file and _LIBRARY_CALL.search(linecache.getline(file, frame.f_lineno or 0)):
            cost.inside += now - last
        last = now

    handler = signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, _SAMPLE_SECONDS, _SAMPLE_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        cost.seconds = time.thread_time() - start


def command_cost(arguments: list[object], bytecode: str) -> Cost:
    """A whole command, from the interpreter's start. Compiled modules are kept in `bytecode`."""
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
    command = [sys.executable, __file__, *map(str, arguments)]
    unit, before = unit_seconds(), children_seconds()
    done = subprocess.run(command, check=True, capture_output=True, text=True, env=cached)
    seconds = children_seconds() - before
    return Cost(seconds, float(done.stderr.split()[-1]), (unit + unit_seconds()) / 2)


class Usage(NamedTuple):
    """What some commands took, together with their workers."""

    wall: float
    cpu: float
    megabytes: float
    """The peak of the sum of their resident memory."""
    outputs: list[str]


def children_seconds() -> float:
    """The CPU time of the child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def feint(*commands: list[object]) -> Usage:
    """Run `feint` commands side by side. Each must succeed."""
    import psutil

    start, cpu, peak = time.monotonic(), children_seconds(), 0
    files = [tempfile.TemporaryFile("w+") for _ in commands]  # noqa: SIM115
    running = [
        subprocess.Popen([sys.executable, "-m", "feint", *map(str, arguments)], stdout=file)
        for arguments, file in zip(commands, files, strict=True)
    ]
    while any(process.poll() is None for process in running):
        with suppress(psutil.NoSuchProcess):
            family = psutil.Process().children(recursive=True)
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(_POLL_SECONDS)
    wall, outputs = time.monotonic() - start, []
    for process, file in zip(running, files, strict=True):
        with file:
            file.seek(0)
            outputs.append(file.read())
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args, outputs[-1])
    return Usage(wall, children_seconds() - cpu, peak / 1e6, outputs)


if __name__ == "__main__":
    whole = Cost()
    try:
        with _sampling(whole):
            from feint.cli.main import main

            main()
    finally:
        print(whole.inside, file=sys.stderr)
