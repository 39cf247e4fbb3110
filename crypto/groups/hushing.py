"""Keeping a library's prints off standard output and standard error, also those made in C."""

import ctypes
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress

_PIPE_BYTES = 1 << 20


@contextmanager
def hushed() -> Iterator[Callable[[], bool]]:
    """Discard what is printed. Yields a test of whether standard output got anything."""
    _flush()
    with ExitStack() as stack:
        # The first three fill any standard descriptor that is closed, lest the pipe land on it.
        null = [stack.enter_context(open(os.devnull, "w")) for _ in range(4)][-1]
        reader, writer = os.pipe()
        for end in (reader, writer):
            stack.callback(os.close, end)
            os.set_blocking(end, False)
        for descriptor, sink in ((1, writer), (2, null.fileno())):
            saved = os.dup(descriptor)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, descriptor)
            os.dup2(sink, descriptor)
        text = stack.enter_context(redirect_stdout(io.StringIO()))
        stack.enter_context(redirect_stderr(null))

        def printed() -> bool:
            _flush()
            with suppress(BlockingIOError):
                if os.read(reader, _PIPE_BYTES):
                    return True
            return bool(text.tell())

        # The first call makes room in the pipe for whatever the second must flush.
        stack.callback(printed)
        stack.callback(printed)
        yield printed


def _flush() -> None:
    """Empty Python's buffers and C's, which would otherwise be written when the process ends."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            stream.flush()
    with suppress(OSError, TypeError, AttributeError):
        ctypes.CDLL(None).fflush(None)
