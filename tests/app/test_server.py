"""The server with several visitors, who speak its protocol without a browser."""

import asyncio
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from harness import ROOT, serve, solara_run, wait_until
from helpers import command, everything, grown
from protocol import Client

from fur_mesa.netlogo import import_world


@pytest.fixture
def watched(folder):
    """The command for a page that makes the file "freed" once a model is gone."""
    (folder / "watched.py").write_text("""
import pathlib, weakref
from fur_mesa.app.growth import Growth
from fur_mesa.app.page import Layout, Page

def record(growth, record=Growth.record):
    weakref.finalize(growth.model, pathlib.Path("freed").touch)
    record(growth)

Growth.record = record
""")
    return solara_run(folder / "watched.py")


def test_visitors_who_come_while_mesa_is_loading_get_their_coats(folder):
    async def come(address, after):
        await asyncio.sleep(after)
        await (client := Client(address)).enter()
        await client.socket.close()
        return client.display["frame"]["ticks"]

    async def early_birds(address):
        return await asyncio.gather(*(come(address, n / 10) for n in range(20)))

    with serve(solara_run(ROOT / "run.py"), folder / "log") as address:
        assert asyncio.run(early_birds(address)) == [0] * 20
    assert "Traceback" not in address.log.read_text()


def test_a_class_leaves_the_agents_and_its_coats_stay_exact(folder):
    async def lesson(address):
        first, *others = pupils = [Client(address, "seed=1") for _ in range(8)]
        await first.enter()
        await first.call("press", "step")
        await first.until(lambda: first.display["frame"]["ticks"] == 1)
        assert first.display["frame"]["engine"] == "agents"
        for pupil in others:
            await pupil.enter()
        await asyncio.gather(*(pupil.press_go() for pupil in pupils))
        async with asyncio.timeout(60):  # until the coats have settled, and so get few frames
            while first.display["frame"]["ticks"] < 80 or first.display["frame"]["pause"] < 150:
                await asyncio.gather(*(pupil.watch(0.5) for pupil in pupils))
        assert first.display["frame"]["engine"] == "array"
        await first.press_go()
        await first.act("download", "world")
        (folder / "world.csv").write_bytes(await first.files.get())
        expected = grown(first.display["frame"]["ticks"], seed=1)
        assert everything(import_world("world.csv")) == everything(expected)
        address.process.send_signal(signal.SIGINT)
        await asyncio.to_thread(address.process.wait, 60)

    with serve(solara_run(ROOT / "run.py"), folder / "log") as address:
        wait_until(lambda: "Everything is ready" in address.log.read_text())
        asyncio.run(lesson(address))
    assert "Compiling the model" in address.log.read_text()
    assert "Traceback" not in address.log.read_text()


def test_a_run_outlives_its_old_socket_and_is_freed_after_its_last(folder, watched):
    async def reconnect(client):
        await client.enter()
        old = client.socket
        await client.connect()
        await client.press_go()
        await old.close()
        await client.watch(3)
        await client.press_go()
        assert not (folder / "freed").exists()
        await client.socket.close()

    with serve(watched, folder / "log", SOLARA_KERNEL_CULL_TIMEOUT="1s") as address:
        asyncio.run(reconnect(Client(address)))
        wait_until((folder / "freed").exists, 60)
    assert "Traceback" not in address.log.read_text()


def test_go_survives_a_lost_connection_and_a_closed_tab_frees_its_model(visit, folder, watched):
    with serve(watched, folder / "log") as address:
        visitor = visit(address=address)
        visitor.press("Go")
        wait_until(lambda: visitor.ticks() > 3)
        visitor.page.evaluate("solara.debug.dropConnection()")
        later = visitor.ticks() + 30
        wait_until(lambda: visitor.ticks() > later, 60)
        visitor.shows(grown(visitor.stop(), seed=1))
        assert not (folder / "freed").exists()
        visitor.page.close(run_before_unload=True)
        wait_until((folder / "freed").exists, 60)
    assert "Traceback" not in address.log.read_text()


def test_the_app_command_serves_the_page_from_anywhere(visit, folder):
    with serve([sys.executable, "-m", "fur_mesa", "app"], folder / "log") as address:
        visitor = visit(address=address)
        visitor.shows(grown(0, seed=1))
        port = urlsplit(address).port
        assert "another --port" in command("app", "--host=127.0.0.1", f"--port={port}", status=2)
        visitor.page.close()


def test_the_page_turns_telemetry_off():
    code = "import fur_mesa.app as app; print(app.settings.telemetry.mixpanel_enable)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
