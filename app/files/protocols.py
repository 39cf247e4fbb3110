"""Finding a protocol: by name in the catalogue, in a user's claims, or given as an object.

The claims' modules are slow to import, so a built-in protocol does without them.
"""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, TypeAlias

from feint.files.kinds import names_file
from feint.protocols.catalogue import PROTOCOLS, protocol_named
from feint.sim.channels import Step
from feint.sim.errors import FeintError, InputError
from feint.sim.executor.parcels import Parcel
from feint.sim.primitives.declaration import is_empty
from feint.sim.protocol import Protocol

if TYPE_CHECKING:
    from feint.attacks.model.claim import Claim
    from feint.files.claims import Source

Named: TypeAlias = "str | PathLike[str] | Protocol | Claim"
"""A protocol as a user gives it."""

OWN = "own:"
"""In a record, what precedes the name of a protocol that is not built in."""

_INHERITED = ("authorities", "threshold", "duplicates")


@dataclass(frozen=True)
class OwnProtocol:
    """Where a user's protocol is. It can be sent to a worker, and calling it gives the protocol."""

    home: "Source | Parcel[Protocol]"

    def __call__(self) -> Protocol:
        if isinstance(self.home, Parcel):
            return self.home.content
        return self.home.as_written().settings[0].protocol

    @property
    def recorded(self) -> str:
        """Its name in an election's parameters, to which every signature and proof is bound."""
        return OWN + self().name

    @property
    def version(self) -> bytes:
        """The digest of its file, if it has one."""
        return b"" if isinstance(self.home, Parcel) else self.home.version


@dataclass(frozen=True)
class Found:
    """A protocol, and what its first setting says about running it."""

    name: str
    """As results show it."""
    own: OwnProtocol | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Defaults for `Protocol.election`."""
    notes: tuple[str, ...] = ()
    variants: tuple["Found", ...] = ()
    """Those of the file's other claims, which are of the same class."""

    @property
    def recorded(self) -> str:
        """Its name in an election's parameters."""
        return self.own.recorded if self.own else self.name

    def __call__(self) -> Protocol:
        return self.own() if self.own else protocol_named(self.name)

    @property
    def clock(self) -> dict[str, Any]:
        """The timetable and the latency. A user's roles may name the moments of a claim's runs."""
        if self.own is None:
            return {}
        from feint.attacks.model.claim import TIMETABLE

        return {"timetable": TIMETABLE, "latency": (1, 1)}


def find_protocol(wanted: Named) -> Found:
    """The protocol of a name, `FILE.py`, `FILE.py:CLAIM`, a claim, or the object itself."""
    if isinstance(wanted, Protocol):
        return _found(OwnProtocol(Parcel(wanted)))
    if isinstance(wanted, type) and issubclass(wanted, Protocol):
        raise InputError(f"{wanted.__name__} is a class: give an instance, {wanted.__name__}()")
    if isinstance(wanted, str | PathLike) and not names_file(fspath(wanted)):
        return Found(protocol_named(fspath(wanted)).name)
    from feint.attacks.model.claim import Claim
    from feint.files.claims import find_claims

    if not isinstance(wanted, str | PathLike | Claim):
        raise InputError(
            f"{wanted!r:.60} is no protocol: give a name, a file, a Protocol or a Claim"
        )
    sources = find_claims([wanted])
    first, *others = _variants_among(sources)
    found = _found_in(first)
    if not others:
        return found
    note = f"the claims have variants of the protocol, and this is that of {first.name}"
    notes = (*found.notes, f"{note}: for another, give {first.file}:{others[0].name}")
    return replace(found, notes=notes, variants=tuple(map(_found_in, others)))


def _found_in(source: "Source") -> Found:
    setting = source.as_written().settings[0]
    changes = [k for k in ("programs", "deviations", "channels", "weaken") if getattr(setting, k)]
    note = f"the protocol runs as it is written, without the setting's {' and '.join(changes)}"
    parameters = {key: setting.parameters[key] for key in _INHERITED if key in setting.parameters}
    return _found(OwnProtocol(source), parameters=parameters, notes=(note,) * bool(changes))


def shown(recorded: str) -> str:
    """A record's protocol as results name it. Only a built-in one gets a built-in one's name."""
    name = recorded.removeprefix(OWN)
    return recorded if name.strip().casefold() in PROTOCOLS else name


@contextmanager
def running(own: OwnProtocol | None, trouble: str = "cannot run on real values") -> Iterator[None]:
    """Turn an exception in a user's roles into an error that gives its cause, and any line."""
    try:
        yield
    except Exception as error:
        if own is None or isinstance(error, FeintError):
            raise
        from feint.files.claims import blaming

        file = None if isinstance(own.home, Parcel) else own.home.file
        try:
            with blaming(file):
                raise
        except Exception as blamed:
            cause = blamed if file else f"{type(error).__name__}: {error}"
        raise InputError(f"the roles of {own().name} {trouble}: {cause}") from error


def _found(own: OwnProtocol, **more: Any) -> Found:
    protocol = own()
    for part in ("name", "steps", "kinds"):
        if not hasattr(protocol, part):
            raise InputError(f"the protocol {type(protocol).__name__} has no `{part}`: add it")
    if protocol.name in PROTOCOLS and _same(protocol, PROTOCOLS[protocol.name]):
        return Found(protocol.name, **more)
    for primitive in protocol.primitives:
        for name, declared in primitive.operations.items():
            if is_empty(inspect.unwrap(declared.real)):
                raise InputError(
                    f"the roles of {protocol.name} cannot run on real values: the operation "
                    f"{primitive.__name__}.{name} has no real code; write its body"
                )
    return Found(shown(own.recorded), own, **more)


def _variants_among(sources: "list[Source]") -> "list[Source]":
    """The first claim for each protocol. They must be of one class, and have different names."""
    first, file, named = sources[0], sources[0].file, dict[str, "Source"]()
    where = f"{file}: " if file else ""
    for source in sources:
        if not source.as_written().settings:
            raise InputError(f"{where}{source.name} has no setting, so it has no protocol: add one")
        one, *others = (setting.protocol for setting in source.as_written().settings)
        if other := next((other for other in others if not _same(one, other)), None):
            raise InputError(
                f"{where}the settings of {source.name} have several protocols, {one.name} and "
                f"{other.name}: give a claim whose settings have one"
            )
        usual = first.as_written().settings[0].protocol
        namesake = named.setdefault(getattr(one, "name", ""), source)
        if type(one) is not type(usual) or not _same(
            one, namesake.as_written().settings[0].protocol
        ):
            raise InputError(
                f"{where}its claims have several protocols, {usual.name} in {first.name} and "
                f"{one.name} in {source.name}: choose a claim, as in {file}:{first.name}"
            )
    return list(named.values())


def _same(one: object, other: object) -> bool:
    """Whether two protocols, or two of their parts, were made alike."""
    if one is other or type(one) is not type(other):
        return one is other
    if isinstance(one, Protocol | Step):
        return _same(tuple(vars(one).items()), tuple(vars(other).items()))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return one == other
