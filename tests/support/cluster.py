"""A real Dask scheduler and its workers, on loopback."""

import json
import subprocess
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

from support.spread import python, wait_until

LOOPBACK = "127.0.0.1"
_LOCAL = ("--host", LOOPBACK, "--dashboard-address", f"{LOOPBACK}:0", "--no-dashboard")


@contextmanager
def local_cluster(folder, size):
    """`add_worker(cwd)` returns once the worker has joined. It imports from `cwd` first."""
    import distributed

    with ExitStack() as stack:

        def start(cwd, *arguments):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": cwd}
            return stack.enter_context(python("-m", "dask", *arguments, *_LOCAL, **quiet))

        def add_worker(cwd=folder):
            known, scratch = set(client.nthreads()), ("--local-directory", folder)
            process = start(cwd, "worker", address, "--nthreads", 1, "--no-nanny", *scratch)
            (process.address,) = wait_until(lambda: set(client.nthreads()) - known)
            return process

        contact = folder / "scheduler.json"
        scheduler = start(folder, "scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False, timeout=5))
        workers = [add_worker() for _ in range(size)]
        yield SimpleNamespace(
            address=address, scheduler=scheduler, workers=workers, add_worker=add_worker
        )
