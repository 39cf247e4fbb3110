"""Sending a user's object to workers, also when it was defined in a script or a notebook."""

import io
import pickle
import pkgutil
import sys
from functools import cached_property, lru_cache
from typing import Any, Generic, TypeVar

import cloudpickle

_T = TypeVar("_T")


class Parcel(Generic[_T]):
    """An object that travels with its code. It is packed once, and a worker unpacks it once.

    If it cannot be packed or unpacked, then neither can its job, which stays in the main process.
    """

    def __init__(self, content: _T) -> None:
        self.content = content

    @cached_property
    def _packed(self) -> bytes:
        stream = io.BytesIO()
        _Packer(stream).dump(self.content)
        return stream.getvalue()

    def __reduce__(self) -> tuple[object, ...]:
        return _unpacked, (self._packed,)


@lru_cache(maxsize=32)
def _unpacked(packed: bytes) -> Parcel[Any]:
    return Parcel(pickle.loads(packed))


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """A step is equal only to itself. So what a worker can import goes by name, and is no copy."""

    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self._names = _constants()

    def reducer_override(self, item: object) -> Any:
        if name := self._names.get(id(item)):
            return pkgutil.resolve_name, (name,)
        if isinstance(item, type) and item.__module__ == "__main__":
            hints = vars(item).get("__annotations__", {}).values()
            if any(isinstance(hint, str) for hint in hints):
                raise pickle.PicklingError("only the main script can resolve these annotations")
        return super().reducer_override(item)


def _constants() -> dict[int, str]:
    """The instances of Feint's classes that importable modules hold. Feint's own name wins."""
    modules = sorted(sys.modules.copy().items(), key=lambda item: item[0].startswith("feint."))
    return {
        id(value): f"{home}:{name}"
        for home, module in modules
        if home not in ("__main__", "__mp_main__", "builtins")
        for name, value in list(getattr(module, "__dict__", {}).items())
        if str(type(value).__module__).startswith("feint.")
    }
