"""What a Dask worker runs. It travels as text, since the worker may have any Feint, or none."""

from importlib import import_module, metadata


def answer(wanted: str, request: bytes | None) -> tuple[str, str, bytes]:
    """The worker's address, its Feint, and, if that is the one wanted, its reply to the request."""
    found, reply = _feint(), b""
    if request is None:
        return "", found, reply
    if found == wanted:
        reply = import_module("feint.sim.executor.jobs").perform(request)
    return import_module("distributed").get_worker().address, found, reply


def _feint() -> str:
    try:
        import_module("feint")
        # The package in memory is asked. The files may have been upgraded since it was imported.
        release = getattr(import_module("feint.sim.executor"), "release", None)
        return release() if release else f"Feint {metadata.version('feint')} (older code)"
    except Exception as error:
        return f"no Feint that it can import ({type(error).__name__}: {error})"
