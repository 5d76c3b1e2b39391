import os
from importlib.util import find_spec

import pytest

from analysis.report import chromium
from semrules._cli import main


@pytest.fixture(scope="module")
def browser():
    lacking = "Playwright" if not find_spec("playwright") else None if chromium.find() else "Chromium"
    if lacking:
        (pytest.fail if os.environ.get("SEMRULES_REQUIRE_BROWSER") else pytest.skip)(f"{lacking} is not installed")
    with chromium.launched() as launched:
        yield launched


@pytest.fixture
def visit(browser):
    """Opens a file offline, far from UTC. The test fails if the page logs anything, or asks for anything else."""
    context = browser.new_context(viewport={"width": 1280, "height": 900}, offline=True, timezone_id="Asia/Tokyo")
    page, opened, trouble = context.new_page(), set(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: request.url.partition("#")[0] in opened or trouble.append(request.url))

    def go(path, unit=None):
        opened.add(path.as_uri())
        page.goto(path.as_uri() + (f"#unit={unit}" if unit else ""))
        page.wait_for_selector(".picture:visible")
        return page

    yield go
    context.close()
    assert trouble == []


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    out = tmp_path_factory.mktemp("report") / "report.html"
    assert main(["report", str(chromium.ROOT / "fixtures/market-day"), "--day", "2024-01-15", "--out", str(out)]) == 0
    return out
