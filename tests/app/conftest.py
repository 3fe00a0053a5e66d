import os
from urllib.parse import urlsplit

import pytest
from browsing import Visitor
from harness import ROOT, chromium, find_chromium, serve, solara_run


@pytest.fixture(scope="module")
def browser():
    if not (find_chromium() or os.environ.get("CI")):
        pytest.skip("install Chromium, or set CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve(solara_run(ROOT / "run.py"), tmp_path_factory.mktemp("server") / "log") as address:
        yield address


@pytest.fixture
def visit(browser, server):
    """Fails the test on a JavaScript error, a traceback or a request that is not to loopback."""
    faults, contexts = [], []

    def visit(query="seed=1", size=(1366, 768), address=server, **device):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **device)
        contexts.append(context)
        context.on(
            "request",
            lambda r: urlsplit(r.url).hostname in (None, "127.0.0.1") or faults.append(r.url),
        )
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(f"{address}?{query}")
        visitor = Visitor(page)
        visitor.slider("ratio").wait_for(state="attached", timeout=60_000)
        visitor.coat.wait_for()
        return visitor

    yield visit
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []
    assert "Traceback" not in server.log.read_text()
