"""Replaying an attack, or the counter-strategy that defeats one, with real cryptography."""

import os
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from feint.attacks.checker.check import check_claim
from feint.attacks.model.certificate import Certificate
from feint.attacks.replay.document import ATTACK_FILE, AttackDocument
from feint.attacks.replay.duel import Duel
from feint.attacks.replay.pairings import pairings
from feint.attacks.replay.transcript import document_of
from feint.attacks.validator import Rejected
from feint.files.certificates import read_certificate, write_certificate
from feint.files.claims import Source, Wanted, blaming, find_claim
from feint.files.output import check_free, write_new
from feint.files.protocols import OwnProtocol, running
from feint.reports.attack import attack_part
from feint.reports.notebook import Displayed
from feint.sim.errors import InputError
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.symbolic.coercion import Verdict

CERTIFICATE_FILE = "certificate.json"
PATIENCE = 500
"""How many runs on terms a counter-strategy must withstand before it is replayed."""


@dataclass(frozen=True)
class AttackResult(Displayed):
    """What `attack` found. It is about the runs that were replayed, and is no verdict."""

    claim: str
    group: str
    coercer_wins: bool | None
    """On real values, against every counter-strategy. None if the search gave nothing to replay."""
    evidence: str
    """How he wins or why he does not, or else the search's doubt."""
    certified: Verdict | None = None
    """`holds` or `fails`, as the replayed certificate has it."""
    as_certified: bool = False
    """Real values bore the certificate out, and agreed with terms throughout."""
    summary: tuple[str, ...] = ()
    """What he demands, what she does, and what comes of it."""
    story: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The same in full: sentences under headings."""
    strategies: Mapping[str, str] = field(default_factory=dict)
    """For each counter-strategy that was replayed, what came of it. The story tells the first."""
    scope: str = ""
    """What the replay leaves to `check`."""
    tests: int = 0
    """How many tests were evaluated both on real values and on terms."""
    disagreements: tuple[str, ...] = ()


def attack(
    claim: Wanted,
    *,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    group: str | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> AttackResult:
    """Run a claim's attack with real cryptography or, if none is found, its counter-strategy.

    `claim` is a name from the catalogue, `FILE.py`, `FILE.py:NAME` or a `Claim`. The runs come from
    the `certificate` file, or else from a search that stops early where the claim seems to hold.
    `out` gets `attack.json`, for `report`, and `certificate.json`. Raises `InputError` for an
    unknown name, a certificate that does not fit, or a folder that holds those files.
    """
    grounds = None if certificate is None else read_certificate(certificate)
    source = find_claim(claim, grounds.claim if grounds else None)
    group = default_group() if group is None else group
    concrete = _suite(source, group, seed)
    if out is not None:
        check_free(out, ATTACK_FILE, CERTIFICATE_FILE)
    with blaming(source.file):
        if grounds is None:
            finding = check_claim(source(), patience=PATIENCE)
            if finding.certificate is None:
                doubt = str(finding.doubt)
                return AttackResult(source.name, group, coercer_wins=None, evidence=doubt)
            grounds = finding.certificate
        try:
            document = document_of(_duels(source, grounds, concrete), group, seed)
        except (InputError, Rejected) as error:
            if certificate is None:
                raise
            raise InputError(
                f"{certificate}: {error}; give a certificate of this claim as it stands, "
                "or leave out --certificate"
            ) from None
    if out is not None:
        write_certificate(Path(out, CERTIFICATE_FILE), grounds)
        write_new(Path(out, ATTACK_FILE), document.model_dump_json() + "\n", attack_part)
    return _result(document)._with_replay(partial(copy, document))


def replay_of(source: Source, certificate: Certificate | None) -> AttackDocument | None:
    """A certificate's runs on real values, or None if there are none to be had."""
    if certificate is None:
        return None
    group = default_group()
    try:
        with blaming(source.file), running(OwnProtocol(source) if source.given else None):
            return document_of(_duels(source, certificate, _suite(source, group, 0)), group, 0)
    except (InputError, Rejected):
        return None


def store_replay(source: Source, certificate: Certificate, file: Path) -> bool:
    """Write the replay from which `report` draws a generated program's chart, if there is one.

    A verdict is about terms, so it stands even if the roles cannot run on real values.
    """
    if certificate.programs is None or not (document := replay_of(source, certificate)):
        return False
    try:
        write_new(file, document.model_dump_json() + "\n", attack_part)
    except InputError:
        return False
    return True


def _suite(source: Source, group: str, seed: int | None) -> ConcreteSuite:
    own = dict.fromkeys(p for setting in source().settings for p in setting.protocol.primitives)
    return ConcreteSuite.having(*own)(group, os.urandom(32) if seed is None else b"seed %d" % seed)


def _duels(source: Source, certificate: Certificate, concrete: ConcreteSuite) -> Iterator[Duel]:
    claim = source.certified_by(certificate)()
    return (Duel(pairing, concrete) for pairing in pairings(claim, certificate))


def _result(document: AttackDocument) -> AttackResult:
    return AttackResult(
        claim=document.claim,
        group=document.group,
        coercer_wins=document.coercer_wins,
        evidence=document.summary[-1],
        certified=document.certified,
        as_certified=document.as_certified,
        summary=document.summary,
        story={chapter.heading: chapter.lines for chapter in document.story},
        strategies={bout.strategy: bout.evidence for bout in document.bouts},
        scope=document.scope,
        tests=document.tests,
        disagreements=document.disagreements,
    )
