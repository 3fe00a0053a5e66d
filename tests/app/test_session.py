"""The page's logic, without a browser."""

import random
import subprocess
import sys

import pytest
from helpers import DATA, everything, grown

from fur_mesa.app import history, transfers
from fur_mesa.app.session import Session

LINK = (
    "width=30&height=20&wrap-x=false&wrap-y=true&inner-radius-x=2.5&inner-radius-y=3&"
    "outer-radius-x=6&outer-radius-y=6&initial-density=40&ratio=0.3&tie=keep&seed=-7&"
    "engine=array&preset=zebra&view=coat"
)


def test_a_stored_link_opens_and_is_written_back():
    session = Session(LINK + "&utm_source=mail")
    settings = {"width": 30, "height": 20, "wrap_x": False, "inner_radius_x": 2.5, "ratio": 0.3}
    expected = grown(0, **settings, initial_density=40, tie="keep", seed=-7)
    assert everything(session.model) == everything(expected)
    assert (session.query(), session.message) == (LINK, "")


def test_a_spoiled_link_opens_or_gets_a_message():
    chance = random.Random(0)
    for _ in range(15):
        at = chance.randrange(len(LINK))
        session = Session(LINK[:at] + chance.choice(["%ff", "&", "=", "99", "<"]) + LINK[at:])
        assert session.model.width == 61 if session.message else session.model.ticks == 0


@pytest.mark.parametrize("query", ["width=1025", "outer-radius-x=51", "ratio=nan", "x" * 3000])
def test_a_link_past_the_limits_gives_the_usual_start(query):
    session = Session(query)
    assert "link can't be used" in session.message
    assert (session.model.width, session.model.ratio) == (61, 0.35)


def test_a_long_go_keeps_a_bounded_past(monkeypatch):
    monkeypatch.setattr(history, "KEPT", 20)
    session = Session("seed=0&engine=array")
    for _ in range(500):
        session.step()
    ticks = [row.split(",")[0] for row in session.history.csv().decode().splitlines()[1:]]
    assert [*map(int, ticks)] == [*range(20), *range(481, 501)]
    assert session.history.plotted[-1] == (21, 0.4821, 0)
    assert session.model.datacollector.model_vars["ticks"] == [500]
    assert session.model.generator._owed == 0


def test_large_world_files_are_refused_both_ways():
    session = Session("width=512&height=512")
    with pytest.raises(ValueError, match="64 MiB"):
        transfers.download(session, "world")
    with pytest.raises(ValueError, match="64 MiB"):
        transfers.Upload().receive(session, 0, 2**26 + 1, b"")


def test_only_a_run_that_its_seed_repeats_claims_so():
    session = Session("seed=1&engine=array")
    session.set("ratio", 0.4)
    assert session.from_seed
    assert "ratio=0.4" in session.query()
    data = (DATA / "web-seed42-tick4.csv").read_bytes()
    for leave in (
        session.restart,
        lambda: (session.step(), session.set("ratio", 0.5)),
        lambda: transfers.Upload().receive(session, 0, len(data), data),
    ):
        session.setup()
        leave()
        assert b'"seed": null' in transfers.download(session, "picture")["data"]


def test_the_page_turns_telemetry_off():
    code = "import fur_mesa.app as app; print(app.settings.telemetry.mixpanel_enable)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
