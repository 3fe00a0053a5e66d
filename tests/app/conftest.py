import os
import re
from urllib.parse import urlsplit

import pytest
from browsing import Visitor
from harness import ROOT, chromium, find_chromium, serve, solara_run


@pytest.fixture(scope="module")
def browser():
    if not (find_chromium() or os.environ.get("CI")):
        pytest.skip("install Chromium, or set CHROMIUM")
    with chromium(for_tests=True) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve(solara_run(ROOT / "run.py"), tmp_path_factory.mktemp("server") / "log") as address:
        yield address


@pytest.fixture
def visit(browser, server):
    """Fails the test on a JavaScript error, a traceback or a request that is not to loopback."""
    faults, contexts = [], []

    def note(line):
        is_a_cut = re.search("Failed to load resource: net::|WebSocket connection to", line.text)
        if line.type == "error" and not (is_a_cut and visit.expects_cuts):
            faults.append(line.text)

    def visit(query="seed=1", size=(1366, 768), address=server, beside=None, **device):
        """`beside` is a visitor in whose browser this one opens another tab."""
        device["viewport"] = {"width": size[0], "height": size[1]}
        context = beside.page.context if beside else browser.new_context(**device)
        contexts.append(context)
        context.on(
            "request",
            lambda r: urlsplit(r.url).hostname in (None, "127.0.0.1") or faults.append(r.url),
        )
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", note)
        page.goto(f"{address}?{query}")
        visitor = Visitor(page)
        visitor.slider("ratio").wait_for(state="attached", timeout=60_000)
        visitor.coat.wait_for()
        return visitor

    visit.expects_cuts = False
    yield visit
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []
    assert "Traceback" not in server.log.read_text()
