"""A poor network between a browser and a server, all on loopback."""

import asyncio
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit


class Network:
    """A proxy at `address`. Bytes take `lag` seconds each way, and a cut loses those under way."""

    def __init__(self, server):
        self.lag, self._state = 0, "up"
        self._target = urlsplit(server).port
        self._writers = set()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._listener = self._call(asyncio.start_server(self._connect, "127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.sockets[0].getsockname()[1]}/"

    def cut(self):
        """Break every connection, and refuse new ones."""
        self._state = "cut"
        self._call(self._abort())

    def stall(self):
        """Let nothing through, and tell neither end, as when a tablet leaves the network."""
        self._state = "stalled"

    def mend(self):
        self._state = "up"

    def close(self):
        self.cut()
        self._call(self._finish())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _call(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(30)

    async def _abort(self):
        while self._writers:
            self._writers.pop().transport.abort()

    async def _finish(self):
        self._listener.close()
        await self._abort()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    async def _connect(self, reader, writer):
        self._writers.add(writer)
        with suppress(OSError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._target)
            self._writers.add(far_writer)
            if self._state != "cut":
                await asyncio.gather(self._pass(reader, far_writer), self._pass(far_reader, writer))
            far_writer.close()
        writer.close()

    async def _pass(self, reader, writer):
        under_way = asyncio.Queue()

        async def deliver():
            is_dead = False
            while True:
                due, data = await under_way.get()
                await asyncio.sleep(due - time.monotonic())
                is_dead = is_dead or self._state == "stalled"
                if not data:
                    return is_dead or writer.close()
                if not (is_dead or writer.is_closing()):
                    writer.write(data)

        delivery = asyncio.create_task(deliver())
        with suppress(OSError):
            while data := await reader.read(2**20):
                under_way.put_nowait((time.monotonic() + self.lag, data))
        under_way.put_nowait((time.monotonic() + self.lag, b""))
        await delivery
