"""Each kind of report in a real browser: no error, no request, and all of it from the keyboard."""

from contextlib import contextmanager
from xml.etree import ElementTree

import pytest

from feint import report
from support.browser import chromium, watched

KEPT = {"kind", "certified", "ground", "condition", "verdict", "paper", "expected"}
"""The keys whose text is one of a few words."""


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def opened(browser):
    @contextmanager
    def open_report(folder):
        with watched(browser, report(folder, workers=1)) as (page, mishaps):
            yield page
            assert page.locator("img, script:not(body > script)").count() == 0
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            assert mishaps == []

    return open_report


def saved(page, name):
    """Save a chart from the keyboard, and parse the file."""
    holder = f":is(figure[data-name={name}], .stepper:has([data-name={name}]))"
    page.locator(f"{holder} .save").focus()
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == f"{name}.svg"
    root = ElementTree.parse(download.value.path()).getroot()
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    return root


def step_through(page):
    """Press → once for each row. Returns what the details said, each in sight with its row."""
    texts = []
    for number in range(1, page.locator(".row").count() + 1):
        page.keyboard.press("ArrowRight")
        status, text, in_sight = page.evaluate("""() => {
            const box = (selector) => document.querySelector(selector).getBoundingClientRect();
            const row = box(".row[aria-current]");
            return [
                document.querySelector("output").textContent,
                document.querySelector(".details").innerText,
                row.top >= box(".lanes").bottom - 3 && row.bottom <= box(".details").top + 3,
            ];
        }""")
        assert status.startswith(f"Step {number} of")
        assert in_sight, status
        texts.append(text)
    return texts


def test_the_watch_sees_errors_and_requests(browser, tmp_path):
    (tmp_path / "bad.html").write_text("<img src=absent.png><script>missing()</script>")
    with watched(browser, tmp_path / "bad.html") as (_, mishaps):
        assert {"request", "error"} <= {mishap.partition(":")[0] for mishap in mishaps}


def test_an_election(opened, made, hostile):
    with opened(made("election")) as page:
        assert "Valid" in page.inner_text("h1")
        texts = step_through(page)
        assert texts[0].startswith("(KGen1)")
        assert texts[-1].startswith("(Decr)")
        assert hostile in "".join(saved(page, "tally").itertext())
        assert "(PET2) ×2" in "".join(saved(page, "messages").itertext())


def test_a_halted_election(opened, made):
    with opened(made("halted")) as page:
        assert "the proof of shuffle does not verify" in page.inner_text("[role=alert]")
        page.locator(".row").first.click()
        page.keyboard.press("End")
        assert "The audit fails" in page.inner_text(".details")


def test_an_attack(opened, made):
    with opened(made("attack")) as page:
        assert page.locator(".summary li").count() == 3
        texts = step_through(page)
        assert "rejected: 1 as “invalid vote”" in texts[-1]

        page.click("[data-jump=difference]")
        terms = page.locator(".detail:not([hidden]) .differs td:first-child").all_inner_texts()
        assert ["mark" in term for term in terms] == [True, False]
        assert len(set(page.locator(".detail:not([hidden]) .bytes").all_inner_texts())) == 2
        page.click("[data-jump=crux]")
        assert "He can tell" in page.inner_text(".details")
        page.keyboard.press("Escape")
        assert page.locator(".details").is_hidden()

        def opacity(label):
            text = page.locator(".stepper text", has_text=label).last
            return float(text.evaluate("text => getComputedStyle(text.parentNode).opacity"))

        assert opacity("She forges a DVRP") == 1
        page.keyboard.press("d")
        assert opacity("She forges a DVRP") == opacity("(P1)") < 0.5 < opacity("(Report P2)")
        assert any(part.get("opacity") for part in saved(page, "runs").iter())

        page.emulate_media(media="print")
        assert page.locator(".controls").is_hidden()
        assert page.locator("[data-name=runs] > svg").is_visible()


def test_a_check(opened, made):
    with opened(made("check")) as page:
        assert "differs from the paper" in page.locator("tbody").first.inner_text()
        for number in (1, 2):
            assert page.locator(f"#claim-{number}").is_hidden()
            page.keyboard.press("Tab")
            page.keyboard.press("Enter")
            assert "she misses her goal" in page.inner_text(f"#claim-{number}")


def test_a_check_with_generated_programs(opened, made):
    with opened(made("generated")) as page:
        assert "covers all" in page.inner_text("tbody")
        assert "How she loses" in "".join(saved(page, "found-1").itertext())


def test_a_search(opened, made):
    with opened(made("search")) as page:
        assert page.inner_text("h1 .badge") == "fails"
        assert "1,234" in page.inner_text("dl")
        steps = page.locator(".steps li").all_inner_texts()
        assert steps[:2] == ["He casts no ballot", "She forges"]
        assert {"She lies", "Someone abstains"} < set(steps)


def test_delta(opened, made, hostile):
    with opened(made("delta")) as page:
        assert hostile in page.inner_text(".summary")
        for name in ("voters", "block-size", "noise"):
            assert saved(page, f"delta-{name}").find("{*}polyline") is not None
        page.locator("summary").first.press("Enter")
        assert hostile in page.inner_text("details[open]")


@pytest.mark.parametrize("kind", ["attack", "search", "check"])
def test_every_text_of_a_document_stays_text(kind, opened, made, hostile):
    def poisoned(item, key=None):
        if isinstance(item, dict):
            return {name: poisoned(part, name) for name, part in item.items()}
        if isinstance(item, list):
            return [poisoned(part) for part in item]
        return f"{item}\"'{hostile}\x07" if isinstance(item, str) and key not in KEPT else item

    with opened(made(kind, poisoned)) as page:
        assert f"{hostile}\\x07" in page.inner_text("main")
        if kind == "attack":
            page.keyboard.press("ArrowRight")
            assert hostile in page.inner_text(".details")
            assert "</script>" in "".join(saved(page, "runs").itertext())
