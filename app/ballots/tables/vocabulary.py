"""The words that headings and cells use in real exports."""

import re
from functools import lru_cache

from feint.ballots.lexical import fold

_ORDINALS = (
    *("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"),
    *("tenth", "eleventh", "twelfth", "thirteenth", "fourteenth", "fifteenth"),
)
_ORDINAL = rf"[0-9]{{1,4}} ?(?:st|nd|rd|th)|{'|'.join(_ORDINALS)}"
_RANK_WORD = "rank|ranking|choice|preference|pref|place|pick"
_RANK = re.compile(
    rf"\b({_ORDINAL}|[0-9]{{1,2}}) (?:ranked )?(?:{_RANK_WORD})\b"
    rf"|\b(?:{_RANK_WORD}) (?:no |number )?([0-9]{{1,4}})\b(?! is| best| high| low| to| most)"
    rf"|^({_ORDINAL})$"
)
_SUBJECT = (
    "voter|ballot|record|cvr|response|respondent|submission|member|student|user|row|serial|"
    "batch|tabulator|precinct|ward|district|contest|election|vote record|cast vote record|entry"
)
_BOOKKEEPING = re.compile(
    rf"(?:{_SUBJECT})(?: (?:id|no|nr|num|number|name|code|key|token|type|style|portion))?"
    r"|(?:.* )?(?:id|uuid|timestamp|e ?mail(?: address)?|ip address)"
    r"|(?:(?:your|full|first|last|user) )?name|username|surname|index|no|nr|number|unnamed \d+"
    r"|(?:(?:start|end|completion|submission|submit|recorded|last modified) )?(?:time|date)"
    r"|date ?time|(?:submitted|created|updated|cast|voted)(?: at| on)?|ip|token|receipt|hash"
    r"|(?:any |other |additional )*(?:comments?|notes?|remarks?|feedback)|reason"
    r"|source filepath|cvr provider|county|polling (?:place|station)|counting group"
    r"|total (?:score|points)|quiz feedback|zeitstempel|horodateur|marca temporal"
)
_FLAG = re.compile(
    r"(?:has|is|was|num) .+|(?:.* )?(?:(?:over|under) ?vote[ds]?|duplicates?|duplicated)(?: .*)?"
    r"|.* (?:in seconds|at|flag|code|url|hash)"
)
_PERHAPS_BOOKKEEPING = re.compile(
    r"(?:.* )?(?:status|duration|latitude|longitude|language|version|position|seconds|minutes)"
    r"|progress|finished|completed?|valid|invalid|verified|counted|spoil(?:t|ed)|exhausted|remade"
    r"|(?:grand )?total(?: .*)?|sum|average|mean|age|round|sheet|seats|skipped|blank|channel|source"
)
_QUIZ = re.compile(r"(?:Points|Feedback) - .*|.*\[(?:Score|Feedback)\]")
_VOTE_WORD = "vote|votes|choice|candidate|answer|selection|option|preference|pick|response|ballot"
_VOTE = re.compile(rf"(?:(?:your|my) )?(?:{_VOTE_WORD}|voted? for|candidate name)")
_ABOUT_VOTE = re.compile(rf"\b(?:{_VOTE_WORD}|choose|select|prefer|favou?rite)\b")
_WEIGHT = re.compile(
    r"(?:(?:ballot|vote|voter|voting) )?(?:weight|count)|multiplicity|frequency|freq"
    r"|(?:(?:number|num|no|total)(?: of)? )?(?:votes|voters|ballots)"
)
_PERHAPS_WEIGHT = re.compile(r".*weight.*|n|total|tally|shares|quantity|qty|multiplier|copies")
_COUNT_OR_ID = re.compile(
    r"number|no|nr|num|amount|times|occurrences|repeats?|repetitions|cnt|people|persons|how many"
    r"|respondents|responses|members|anzahl|nombre|cantidad|aantal"
)

ABSENT = "(not on this ballot)"
"""What an export's cell becomes if its contest was not put to this voter."""

_NO_PREFERENCE = frozenset(
    {"", "-", "--", "–", "—", "undervote", "skipped", "blank", "(blank)", "noopinion", "unranked"}
    | {"notranked", "n/a", "na", "nan", "null", "novote", "noanswer", "nopreference"}
    | {"~", "skippedrank", "noranking", "nochoice", "nomark", "noselection", fold(ABSENT)}
)
_NO_VOTE = frozenset(
    {"overvote", "abstain", "abstained", "abstention", "iabstain", "spoiled", "spoilt", "invalid"}
)
_PERHAPS = {
    "overvote": "ov ovr ovt over multi multiple dup duplicate void informal rejected ambiguous",
    "undervote": "uv und undr under skip empty exhausted unmarked missing undefined nil",
}


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The text in lower case, as words and numbers with one space between them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=[0-9])", " ", text[:500])
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def grid_parts(heading: str) -> tuple[str | None, str]:
    """The question, if there is one, and the row, in `Question [Row]` or `Question!!Row`."""
    question, marks, row = heading.partition("!!")
    if marks and question and row.strip("! "):
        return question.strip(), row.strip()
    question, bracket, row = heading.partition("[")
    if bracket and row.endswith("]") and row[:-1].strip():
        return question.strip(), row[:-1].strip()
    return None, heading


def rank_in(text: str) -> int | None:
    """The rank in `Rank 2`, `choice_2`, `2nd choice` or `Second`."""
    match = _RANK.search(words(text))
    if match is None:
        return None
    rank = match[1] or match[2] or match[3]
    return _ORDINALS.index(rank) + 1 if rank in _ORDINALS else int(rank.rstrip("stndrh "))


def is_bookkeeping(heading: str) -> bool:
    """Whether the heading is that of an ID, a time, a place or a comment."""
    return heading == "#" or bool(
        _BOOKKEEPING.fullmatch(words(heading)) or _QUIZ.fullmatch(heading)
    )


def is_flag(heading: str) -> bool:
    """Whether the heading is a program's remark on each ballot, such as `has_duplicate_rank`."""
    label = grid_parts(heading)[1]
    by_program = re.search("_|[a-z][A-Z]|(?i:vote|duplicate|seconds)", label)
    return bool(by_program and _FLAG.fullmatch(words(label)))


def may_be_bookkeeping(heading: str) -> bool:
    """Whether the heading could be that of a fact about the ballot, but could be a name."""
    return bool(_PERHAPS_BOOKKEEPING.fullmatch(words(heading)))


def may_be_count(heading: str) -> bool:
    """Whether the heading could be that of a number of voters, if its numbers are no IDs."""
    return heading == "#" or bool(_COUNT_OR_ID.fullmatch(words(heading)))


def is_vote(heading: str) -> bool:
    """Whether the heading says nothing but that this is the vote."""
    return bool(_VOTE.fullmatch(words(heading)))


def mentions_vote(heading: str) -> bool:
    """Whether the heading has a word for voting in it."""
    return bool(_ABOUT_VOTE.search(words(heading)))


def is_weight(heading: str) -> bool:
    """Whether numbers under this heading say how many voters a row stands for."""
    return bool(_WEIGHT.fullmatch(words(heading)))


def may_be_weight(heading: str) -> bool:
    """Whether numbers under this heading could be weights, but could be something else."""
    return bool(_PERHAPS_WEIGHT.fullmatch(words(heading)))


@lru_cache(maxsize=4096)
def _undecorated(cell: str) -> str:
    """The letters and digits alone. What goes with the word overvote or undervote is dropped."""
    if word := re.search(r"\b(over|under) ?vot(?:e|es|ed|ing)\b", words(cell)):
        return f"{word[1]}vote"
    return words(cell).replace(" ", "")


def is_no_preference(cell: str) -> bool:
    """Whether the cell is passed over, as a skipped rank is."""
    word = _undecorated(cell)
    return fold(cell) in _NO_PREFERENCE or (bool(word) and word in _NO_PREFERENCE)


def is_no_vote(cell: str) -> bool:
    """Whether the cell, in first place, makes the voter abstain."""
    return _undecorated(cell) in _NO_VOTE


def may_mean(cell: str) -> str | None:
    """`overvote` or `undervote`, if the cell could be a word for one but could be a name."""
    word = _undecorated(cell)
    return next((kind for kind, own in _PERHAPS.items() if word in own.split()), None)
