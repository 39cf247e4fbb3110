"""A pool of Dask workers. The client only connects to the scheduler: it listens on no port."""

import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

from feint.sim.errors import InputError
from feint.sim.executor import envoy
from feint.sim.executor.base import WorkerError
from feint.sim.executor.releases import release

CONNECT_SECONDS = 10.0
PATIENCE_SECONDS = 60.0
"""How long a cluster may be without any worker."""
_POLL_SECONDS = 1.0
_CALL = "exec(program, scope := {}) or scope['answer'](wanted, request)"


class Cluster:
    """The workers of a scheduler that is already running. Dask reruns a dead worker's jobs.

    All the workers must have this very Feint. They are asked at the start, and since more may
    join, each job asks again before it runs.
    """

    remote = True

    def __init__(self, address: str) -> None:
        self._address = address
        self._program, self._release = inspect.getsource(envoy), release()
        self._client = _connect(address)
        try:
            self.size = self._await_workers()
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def submit(self, request: bytes) -> "_Ticket":
        """Queue a request."""
        try:
            return _Ticket(self, self._client.submit(self._errand(request), pure=False))
        except Exception as error:
            raise self._failed(error) from None

    def close(self) -> None:
        """Disconnect, upon which the scheduler drops this client's jobs."""
        with suppress(OSError):
            self._client.close()

    def wait(self, future: Any) -> bytes:
        """A job's reply. Dask itself would wait for ever on a cluster that lost its workers."""
        while True:
            try:
                answer: tuple[str, str, bytes] = future.result(timeout=_POLL_SECONDS)
            except TimeoutError as error:
                if future.status == "error":
                    raise self._failed(error) from None
                self._await_workers()
            except Exception as error:
                raise self._failed(error) from None
            else:
                worker, found, reply = answer
                self._require_same(worker, found)
                return reply

    def _errand(self, request: bytes | None) -> Callable[[], object]:
        """A call of `envoy.answer` that a scheduler and a worker can load without Feint."""
        names = {"program": self._program, "wanted": self._release, "request": request}
        return partial(eval, _CALL, names)

    def _check_workers(self) -> None:
        try:
            # A worker that dies meanwhile is no error.
            answers = self._client.run(self._errand(None), on_error="ignore")
        except Exception as error:
            raise self._failed(error) from None
        for worker, (_, found, _) in sorted(answers.items()):
            self._require_same(worker, found)

    def _require_same(self, worker: str, found: str) -> None:
        if found != self._release:
            raise WorkerError(
                f"the Dask worker at {worker} has {found}, but this is {self._release}: "
                "install the same Feint there, and restart the worker"
            )

    def _await_workers(self) -> int:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                count = len(self._client.nthreads())
            except Exception as error:
                raise self._failed(error) from None
            if count:
                return count
            if time.monotonic() > deadline:
                raise WorkerError(
                    f"the scheduler at {self._address} has had no worker for "
                    f"{PATIENCE_SECONDS:.0f} s: start one with `dask worker`"
                )
            time.sleep(_POLL_SECONDS / 10)

    def _failed(self, error: Exception) -> WorkerError:
        return WorkerError(
            f"the cluster at {self._address} failed ({type(error).__name__}: {error}): "
            "see that it is running, and that all of it has one version of Dask"
        )


class _Ticket:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def reply(self) -> bytes:
        return self._cluster.wait(self._future)

    def cancel(self) -> None:
        self._future.release()


def _connect(address: str) -> Any:
    # Given no address, Dask would start a cluster of its own, with a dashboard on every interface.
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'feint[cluster]'") from None
    if import_module("msgpack").version < (1,):
        raise InputError(
            "Dask cannot work here, since the extra p256 installed an old msgpack over the one "
            "that it needs: pip install --force-reinstall --no-deps msgpack"
        )
    client: Any = distributed.Client
    try:
        return client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}): "
            "start one with `dask scheduler`, and give the address that it prints"
        ) from None
