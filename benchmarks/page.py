"""The page's first start, and frames that reach Chromium from it and from Mesa's stock page."""

import math
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.measure import duration, report
from tests.harness import ROOT, Address, chromium, serve, solara_run, wait_until

# Counts the screen refreshes at which the tick counter has risen. Given `restart`, it presses
# Restart three times a second, so that the coat never stops changing.
COUNT = """async ([counter, restart]) => {
  const read = () => +counter.textContent.match(/\\d+/)[0];
  const timer = restart && setInterval(() => restart.click(), 333);
  let frames = 0, last = read();
  for (const end = performance.now() + 10000; performance.now() < end; ) {
    await new Promise(requestAnimationFrame);
    frames += read() > last;
    last = read();
  }
  clearInterval(timer);
  return frames / 10;
}"""


def started(browser: Browser, address: str, button: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(address)
    page.get_by_role("button", name=button, exact=True).click()
    if button == "Go":
        page.get_by_role("tab", name="Measures").click()  # the stock page has a plot too
    page.wait_for_timeout(2000)
    return page


def rate(page: Page, *, restarting: bool = False) -> float:
    counter = page.locator(r"text=/^(ticks|Step|Time): \d/").element_handle()
    restart = page.get_by_role("button", name="Restart").element_handle() if restarting else None
    return page.evaluate(COUNT, [counter, restart])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        log = Path(folder, "log")
        first_start(browser, Path(folder))
        stock_page = solara_run(ROOT / "benchmarks/stock_page.py")
        with (
            serve([*stock_page, "--production"], log) as address,
            started(browser, address, "▶") as page,
        ):
            stock = rate(page)
        with serve(solara_run(ROOT / "run.py"), log) as address:
            with started(browser, f"{address}?seed=0", "Go") as page:
                small = rate(page, restarting=True)
            with started(browser, f"{address}?seed=0&width=512&height=512", "Go") as page:
                large = rate(page, restarting=True)
            report("page, 61²", f"{small:.1f} frames/s", "", small, least=25)
            against = f"stock grid and plot, {stock:.1f} frames/s"
            lead = small / stock if stock else math.nan  # a stalled rival proves nothing
            report("page, 61²", f"{small:.1f} frames/s", against, lead, least=8)
            report("page, 512²", f"{large:.1f} frames/s", "", large, least=10)
            with started(browser, f"{address}?seed=0&engine=array", "Go") as page:
                long_go(page, address)


def first_start(browser: Browser, folder: Path) -> None:
    """With nothing compiled yet, from starting the command."""
    start, empty = time.perf_counter(), {"NUMBA_CACHE_DIR": str(folder / "cache")}
    with serve(solara_run(ROOT / "run.py"), folder / "log", **empty) as address:
        answers = time.perf_counter() - start
        with browser.new_page() as page:
            page.goto(address)
            page.get_by_alt_text("The coat").wait_for()
            coat = time.perf_counter() - start
        wait_until(lambda: "Everything is ready" in address.log.read_text())
        whole = time.perf_counter() - start
    against = f"compiling all, {duration(whole)}"
    report("first start: answers", duration(answers), against, answers / whole, most=0.5)
    report("first start: shows a coat", duration(coat), against, coat / whole, most=1)


def long_go(page: Page, address: Address) -> None:
    server = address.process
    page.get_by_label("speed").select_option(label="top speed")
    first, before = rate(page), server.memory_info().rss
    page.wait_for_timeout(100_000)
    last, after = rate(page), server.memory_info().rss
    work = f"Go to tick {int(page.locator('.ticks').inner_text().split()[1]):,}"
    against = f"at first, {first:.1f} frames/s"
    report(f"{work}: frame time", f"{last:.1f} frames/s", against, first / last, most=1.2)
    against = f"at first, {before / 1e6:.0f} MB"
    report(f"{work}: memory", f"{after / 1e6:.0f} MB", against, after / before, most=1.05)
