"""The small protocols of `tests/cases`, whose verdicts are model-labelled in their docstrings."""

from pathlib import Path

CASES = Path(__file__).resolve().parents[1] / "cases"


def case(name):
    return str(CASES / f"{name}.py")


def edited(folder, name, *changes):
    """A copy of a case, with each old text replaced by a new one."""
    text = Path(case(name)).read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    (folder / f"{name}.py").write_text(text, encoding="utf-8")
    return str(folder / f"{name}.py")
