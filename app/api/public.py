"""The names that `feint` exports. Type checkers import this file, and the package only reads it."""

# ruff: noqa: F401
# mypy: implicit-reexport

from feint.api.attack import AttackResult, attack
from feint.api.check import CheckResult, ClaimResult, Validation, check, validate
from feint.api.compare import Comparison, GapReport, compare, compare_gaps
from feint.api.delta import (
    Delta,
    DeltaEstimate,
    DeltaTarget,
    delta_curves,
    delta_target,
    measure_delta,
    simulate_delta,
)
from feint.api.equiv import EquivResult, equiv
from feint.api.examples import examples
from feint.api.run import run
from feint.api.search import SearchResult, search
from feint.api.verify import verify
from feint.ballots import Ballots, read_ballots
from feint.election.results import AuditResult, Failure, Phase, RunResult
from feint.reports.page import report
from feint.sim.errors import FeintError, InputError
from feint.symbolic.coercion import Verdict
from feint.symbolic.errors import Cause, Doubt
