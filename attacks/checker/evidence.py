"""Explaining why no run on the other side looks the same."""

from itertools import combinations

from feint.attacks.checker.system import BoundedSystem, Probe
from feint.attacks.model.certificate import Evidence
from feint.attacks.model.observation import describe_counts
from feint.attacks.model.play import VoterProgram
from feint.attacks.model.words import describe_sighting
from feint.symbolic.equivalence.views import common_prefix, same_view
from feint.symbolic.printer import show
from feint.symbolic.terms import positions


def explain(system: BoundedSystem, run: Probe, other: VoterProgram) -> tuple[Probe, Evidence]:
    """The nearest run of the other program, and the evidence, from the system's last absence."""
    candidates = system.rivals

    def distance(probe: Probe) -> tuple[bool, bool, int]:
        gaps = (abs(count - probe.counts.get(name, 0)) for name, count in run.counts.items())
        return probe.channels != run.channels, probe.bucket != run.bucket, sum(gaps)

    counts = _telling_counts(run, candidates) if candidates else {}
    rivals = candidates if counts else [c for c in candidates if c.counts == run.counts]
    nearest = min(rivals, key=distance, default=None)
    if nearest is None or (nearest.channels != run.channels and not counts):
        # No other run has these channels. The one that teaches most has the same environment.
        nearest = system.probe(other, run.point)
        place = common_prefix(run.channels, nearest.channels)
        text = (
            f"no other run has its sequence of channels: after {place} messages he sees "
            f"{describe_sighting(run.channels, place)}, where he would otherwise see "
            f"{describe_sighting(nearest.channels, place)}"
        )
        return nearest, Evidence(kind="channels", text=text, counts=run.counts if rivals else {})

    result = same_view(system.sight(run).view, system.sight(nearest).view)
    test = (show(result.test[0]), show(result.test[1])) if result.test else None
    holds = result.holds_in == "left" if test else None
    if counts:
        text = f"the audit shows {describe_counts(counts)}, which no other run gives"
        return nearest, Evidence(
            kind="outcome", text=text, counts=counts, test=test, test_holds=holds
        )
    used = sorted(positions(*result.test)) if result.test else []
    steps = ", ".join(dict.fromkeys(f"({run.channels[place - 1][2]})" for place in used))
    text = (
        f"other runs have the same audit, but each differs in some equation: "
        f"the nearest in one over {steps or 'his messages'}"
    )
    return nearest, Evidence(kind="test", text=text, counts=run.counts, test=test, test_holds=holds)


def _telling_counts(run: Probe, others: list[Probe]) -> dict[str, int]:
    """The fewest of the run's counts that no other run has together."""
    for size in range(1, len(run.counts) + 1):
        for counts in combinations(run.counts.items(), size):
            if not any(all(other.counts.get(name) == n for name, n in counts) for other in others):
                return dict(counts)
    return {}
