"""Certificate files."""

import json
import os
from pathlib import Path

from feint.attacks.model.certificate import Certificate
from feint.attacks.search.legacy import programs
from feint.files.json import parse_json
from feint.files.kinds import Kind, expecting
from feint.files.output import write_new
from feint.files.text import read_text
from feint.sim.errors import InputError

MAX_BYTES = 32_000_000


def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    """The certificate in a file, well-formed but not yet validated, or an `InputError`."""
    remedy = "give a certificate that `feint check --out` or `feint search --out` wrote"
    with expecting(Kind.CERTIFICATE, path):
        read = parse_json(path, read_text(path, limit=MAX_BYTES), Certificate, remedy)
    if len(json.dumps(read.programs)) > (most := programs.MAX_CHARACTERS):
        raise InputError(f"{path}: its programs take more than {most:,} characters; {remedy}")
    return read


def write_certificate(file: Path, certificate: Certificate) -> Path:
    """Create a certificate file."""
    return write_new(file, certificate.model_dump_json() + "\n", read_certificate)
