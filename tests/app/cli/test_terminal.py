"""What every command does alike: help, suggestions, odd terminals, pipes, locales and names."""

import os
import re
import shlex
import signal
import subprocess
import sys

import pytest
from typer.main import get_command

from feint.cli.main import build
from feint.cli.output import say_table
from support.cli import ROOT, feint
from support.spread import ballot_file, wait_until

COMMANDS = get_command(build()).commands
CLUB, OUTING = ROOT / "examples/club.soi", ROOT / "examples/outing.blt"
DELTA = ("delta", "--voters", 5, "--p", "0.3,0.3,0.4")
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
STYLE = re.compile(r"\x1b\[([0-9;]*)m")

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and signals")


def start(*arguments, env=None, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-m", "feint", *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | (env or {}), **pipes | options)


def finish(*arguments, **options):
    with start(*arguments, **options) as process:
        out, err = process.communicate()
    return process.returncode, out, err


def on_terminal(*arguments, **env):
    """All that a terminal receives, from both streams."""
    ours, theirs = os.openpty()
    env = {"TERM": "xterm-256color", "PYTHONUTF8": "1"} | env
    with start(*arguments, env=env, stdout=theirs, stderr=theirs), open(ours, "rb", 0) as terminal:
        os.close(theirs)
        shown = b""
        try:
            while chunk := terminal.read(4096):
                shown += chunk
        except OSError:  # Linux's way of saying that the other side has gone.
            pass
    return shown.decode()


def scenario(folder, counts="a = 1"):
    path = folder / "scenario.toml"
    path.write_text(f'protocol = "lee"\nauthorities = 1\n[voters]\ncounts = {{ {counts} }}\n')
    return path


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_on_one_line_that_the_command_takes(name):
    (example,) = re.findall(r"Example: (.*)", feint(name, "-h").out)
    assert COMMANDS[name].help.endswith(example)
    program, command, *arguments = shlex.split(example)
    assert (program, command) == ("feint", name)
    COMMANDS[name].make_context(name, arguments)


@pytest.mark.parametrize("columns", [40, 80])
def test_the_list_of_commands_has_whole_sentences(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    listed = "".join(feint("--help").out.partition("Commands:")[2].split())
    assert "..." not in listed
    for name, command in COMMANDS.items():
        assert name + command.short_help.replace(" ", "") in listed
        assert command.short_help.endswith(".")


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_a_narrow_terminal(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    _, _, rest = feint(*name.split(), "--help").out.partition("\n\n")
    assert max(len(line) for line in rest.splitlines() if "Example:" not in line) <= 40


def test_help_loads_no_heavy_library():
    code, _, err = finish("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"\| +(\w+)", err.decode()))
    assert code == 0 and "typer" in loaded
    assert not loaded & {"cryptography", "distributed", "gmpy2", "jinja2", "lark", "petlib"}


def test_plain_frames_are_decided_without_pydantic_or_the_grammar(tmp_path):
    path = tmp_path / "frames.toml"
    path.write_text('theory = "civitas"\nsecret = ["k"]\nleft = ["pub(k)"]\nright = ["h(a)"]\n')
    code, _, err = finish("equiv", path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"\| +(\w+)", err.decode()))
    assert code == 1 and "tomllib" in loaded and not loaded & {"lark", "pydantic"}


@pytest.mark.parametrize("flags", [(), ("--json",)])
@pytest.mark.parametrize("file", ["examples/receipt.frames.toml", "examples", "README.md"])
def test_equiv_answers_alike_with_and_without_typer(file, flags):
    assert feint("equiv", ROOT / file, *flags) == feint("equiv", *flags, "--", ROOT / file)


def test_the_version_is_shown():
    done = feint("--version")
    assert done.code == 0 and re.fullmatch(r"feint \d+\.\d+\S*\n", done.out)


@pytest.mark.parametrize(
    ("arguments", "suggestion"),
    [
        ("run lee --balots x", "--ballots"),
        ("run LEE", "did you mean 'lee'?"),
        ("compare okamoto", "choose from okamoto-a, okamoto-b\n"),
        ("compare lee --group MODP2048", "did you mean 'modp2048'?"),
        ("attack lee/markd-ballot", "did you mean 'lee/marked-ballot'?"),
        ("attack marked-ballot", "did you mean 'lee/marked-ballot'?"),
        ("check lee", "choose from lee/"),
        ("delta --voters 5 --p .5,.5 --protocol civtas", "did you mean 'civitas'?"),
        ("verfy", "'verify'"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(arguments, suggestion):
    done = feint(*arguments.split())
    assert (done.code, done.out) == (2, "")
    assert suggestion in done.err


def test_an_error_lists_neither_a_thousand_names_nor_an_endless_one(tmp_path):
    (tmp_path / "wide").write_text("\n".join(",".join(f"{x}{n}" for n in range(999)) for x in "ab"))
    done = feint("ballots", tmp_path / "wide", "--header-line", 1, "--column", "z" * 10_000)
    assert done.code == 2 and "949 more" in done.err and len(done.err) < 1_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--column", "x"), "need --ballots"),
        (("--group", ""), "unknown group"),
        (("--duplicates", ""), "unknown duplicate policy"),
        (("--noise", "5"), "a range"),
    ],
)
def test_no_option_of_a_run_is_passed_over(options, message, tmp_path):
    done = feint("run", scenario(tmp_path), *options)
    assert done.code == 2 and message in done.err


def test_a_seed_that_would_change_nothing_is_refused():
    assert "--seed needs --simulate" in feint(*DELTA, "--seed", 1).err


@pytest.mark.parametrize("columns", [24, 40, 60])
def test_a_table_fits_the_terminal_with_every_word_whole(columns, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    text = "the coercer dictates a vote that names no candidate"
    say_table(("Claim", "About", "Runs"), [("lee/marked-ballot", text, 1_234_567)])
    shown = STYLE.sub("", capsys.readouterr().out)
    assert max(map(len, shown.splitlines())) <= columns
    assert {"lee/marked-ballot", "1,234,567", *text.split()} <= set(shown.split())


@posix
@pytest.mark.parametrize("no_color", ["", "1"])
def test_no_color_leaves_the_progress_bar_without_colour(no_color, tmp_path):
    shown = on_terminal("run", scenario(tmp_path), NO_COLOR=no_color, COLUMNS="60")
    assert "tallying" in shown and "Winner: a." in shown
    assert bool(set(STYLE.findall(shown)) - {"0", "1"}) != bool(no_color)


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("arguments", [("--help",), ("ballots", CLUB)])
def test_a_closed_pipe_ends_quietly_and_is_no_answer(arguments, unbuffered):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        code, _, err = finish(*arguments, stdout=pipe, env={"PYTHONUNBUFFERED": unbuffered})
    assert (code, err) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_one_error():
    with open("/dev/full", "wb") as full:
        code, _, err = finish("ballots", CLUB, stdout=full, env=ASCII | {"PYTHONUNBUFFERED": ""})
    assert (code, err) == (2, b"error: No space left on device\n")


@posix
def test_a_closed_stream_does_not_disturb_the_other():
    code, out, _ = finish("ballots", OUTING, "--json", preexec_fn=lambda: os.close(2))
    assert code == 0 and out.startswith(b"{")
    code, _, err = finish("ballots", CLUB, preexec_fn=lambda: os.close(1))
    assert (code, err) == (0, b"")


def test_running_out_of_memory_is_undecided(monkeypatch):
    def exhausted(path):
        raise MemoryError

    monkeypatch.setattr("feint.api.equiv.equiv", exhausted)
    done = feint("equiv", "large.toml")
    assert done.code == 3 and "memory ran out" in done.err


@pytest.mark.parametrize(("encoding", "name"), [("", r"Caf\xe9"), ("latin-1", "Café")])
def test_names_stay_in_line_in_any_encoding(encoding, name, tmp_path):
    (tmp_path / "votes").write_text("2: Café\n1: Αδα\n", encoding="utf-8")
    code, out, _ = finish("ballots", tmp_path / "votes", env=ASCII | {"PYTHONIOENCODING": encoding})
    *_, first, second = out.decode("latin-1").splitlines()
    assert code == 0 and len(first) == len(second)
    assert first.startswith(name) and second.startswith(r"\u0391\u03b4\u03b1")


@posix
def test_in_ascii_symbols_are_spelt_out_and_a_path_stays_usable(tmp_path):
    folder = os.fsdecode(os.fsencode(tmp_path) + "/é".encode())
    code, out, err = finish(*DELTA, "--target", 0.5, "--out", folder, env=ASCII)
    assert code == 0 and out.startswith(b"delta = 0.4") and b"delta <= 0.5" in out
    assert os.path.isfile(err.removeprefix(b"wrote ").strip())


def test_a_name_neither_steers_the_terminal_nor_passes_for_a_line(tmp_path):
    counts = r'"[red]x[/] :smile: \u001b[2J\u009b\u202e" = 1, "b\nWinner: b\u2028" = 1'
    ran = feint("run", scenario(tmp_path, counts), "--out", tmp_path / "record")
    for done in (ran, feint("verify", tmp_path / "record")):
        assert done.code == 0
        assert r"[red]x[/] :smile: \x1b[2J\x9b\u202e" in done.out
        assert r"b\nWinner: b\u2028" in done.out
        assert done.out.replace("\n", "").isprintable() and "\nWinner" not in done.out


@posix
def test_ctrl_c_ends_a_run_and_says_how_to_finish_it(tmp_path):
    ballots, record = ballot_file(tmp_path, {"a": 5_000}), tmp_path / "record"
    arguments = ("run", "civitas", "--ballots", ballots, "--out", record, "--workers", 1)
    # A shell's background job inherits an ignored Ctrl-C.
    with start(*arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as run:
        try:
            wait_until((record / "board.jsonl").exists)
            run.send_signal(signal.SIGINT)
            out, err = run.communicate()
        finally:
            run.kill()
    assert (run.returncode, out) == (130, b"")
    assert b"--resume" in err and b"Traceback" not in err
