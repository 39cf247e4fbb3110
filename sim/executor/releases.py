"""Which Feint a process has. One version number can cover different code, so the code is hashed."""

import hashlib
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

# In a checkout these are folders side by side. Once installed, the first holds the others.
_PACKAGES = ("", "attacks", "crypto", "protocols", "sim", "symbolic")
_SOURCES = (".py", ".lark")
_DIGITS = 16


@cache
def release() -> str:
    """The version and a digest of the code. It is kept, as the modules that were imported are."""
    files: dict[str, Path] = {}
    for package in _PACKAGES:
        spec = find_spec(f"feint.{package}".rstrip("."))
        for folder in (spec and spec.submodule_search_locations) or ():
            for path in Path(folder).rglob("*"):
                name = Path(package, path.relative_to(folder))
                if path.suffix in _SOURCES and not any(p.startswith(".") for p in name.parts):
                    files[name.as_posix()] = path
    digest = hashlib.sha256()
    for label, path in sorted(files.items()):
        code = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{label} {len(code)}\n".encode() + code)
    return f"Feint {_version()} (code {digest.hexdigest()[:_DIGITS]})"


def _version() -> str:
    try:
        return metadata.version("feint")
    except metadata.PackageNotFoundError:
        return "of no version"
