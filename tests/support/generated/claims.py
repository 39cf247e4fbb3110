"""The claim about a generated protocol."""

from functools import partial

import feint.modelling as fm
from feint.attacks.model.claim import Strategy
from support.generated.protocol import Generated
from support.generated.steps import BLANK, COUNTER, LEDGER, OBSERVER
from support.generated.substitute import Substitute


def claim_with(features, name="generated/own"):
    protocol = Generated(features)
    vote, moments = protocol.form.step.name, (fm.Moment.USUAL, fm.Moment.EARLY)
    setting = fm.Setting(
        protocol,
        coercers=(fm.Coercer("honest", "lets his parties follow the protocol"),),
        honest_voters=2,
        corrupt=(OBSERVER,),
        parameters={"authorities": 1},
        timing={
            ("voter", vote): moments[::-1] if features.early_crowd else moments,
            ("voter-0", vote): (fm.Moment.COERCER,),
        },
    )
    alpha = partial(_crowd_hides_her, protocol)
    gamma = partial(_counts_as_she_wants, protocol)
    text = "sends her own vote for each valid one of his, and fakes the reply"
    return fm.Claim(
        name,
        str(features),
        (setting,),
        alpha=(fm.Assumption("for each candidate, an honest vote is counted", alpha),),
        gamma=fm.Objective("if a vote of hers is counted, it is her own", gamma),
        strategies=(Strategy("substitute", text, partial(Substitute, protocol)),),
    )


def _ledger(facts):
    (event,) = facts.events(LEDGER, COUNTER)
    return event.body.votes


def _crowd_hides_her(protocol, facts):
    crowd = {*_ledger(facts)[1:]} >= {*facts.election.candidates}
    return crowd or any(desk.widens_alpha(facts) for desk in protocol.desks)


def _counts_as_she_wants(protocol, facts, goal):
    counted = _ledger(facts)[0] in (BLANK, goal[0])
    return counted and not any(desk.breaks_gamma(facts) for desk in protocol.desks)
