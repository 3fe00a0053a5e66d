"""A Solara server and a Chromium on loopback, for the browser tests and the page's benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent
# The headless shell opens a page with a seventh of the work of the whole browser.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")


def find_chromium():
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, seconds=120):
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "gave up waiting"
        time.sleep(min(0.02 + waited / 10, 0.1))  # asking a browser takes from what is awaited
    return result


def solara_run(script):
    return [sys.executable, "-m", "solara", "run", str(script), "--no-check-version"]


@contextmanager
def serve(command, log, port=None, **how):
    """Start a server that takes Solara's --host, --port and --no-open, and give its address."""
    port = port or free_port()
    options = ["--no-open", "--host=127.0.0.1", f"--port={port}"]
    with started([*command, *options], port, log, **how) as process:
        address = Address(f"http://127.0.0.1:{port}/")
        address.process, address.log = process, log
        yield address


class Address(str):
    """A server's address, which also knows its `process` and its `log`."""


@contextmanager
def started(command, port, log, fork=False, **variables):
    """A Python process, from when it listens on the port. `fork` spares it the libraries' start."""
    environment = os.environ | {"SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"} | variables
    environment.pop("PYTEST_CURRENT_TEST", None)  # or Solara makes fewer requests than for users
    with log.open("w") as output:
        if fork:
            import forked  # which only the tests have on their path

            job = forked.start(command[1:], log, log, variables.get("PYTHONPATH"), environment)
        else:
            job = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    process = psutil.Process(job.pid)

    def listening():
        assert job.is_alive() if fork else job.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_until(listening)
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for each in (*process.children(recursive=True), process):
                each.kill()
        job.join() if fork else job.wait()


@contextmanager
def chromium(for_tests=False):
    """A browser that can resolve no host but loopback."""
    offline = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
    # Each window would load its address bar as a page of its own, and emulate a graphics card.
    lean = ["--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup", "--disable-gpu"]
    # A test's page is too short-lived to repay optimizing, or parsing its scripts a second time.
    lean += ["--js-flags=--no-maglev --no-turbofan --no-enable-lazy-source-positions"] * for_tests
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=offline + lean)
        yield browser
        browser.close()
