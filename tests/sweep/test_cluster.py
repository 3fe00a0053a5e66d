from contextlib import ExitStack
from pathlib import Path
from subprocess import DEVNULL

import dask
import pytest
from distributed import Client, LocalCluster
from harness import free_port, wait_until
from helpers import command, copy_package
from processes import ending, fur_mesa, lines, python
from test_own_model import FLAGS, NOISY, SWEPT

pytestmark = pytest.mark.usefixtures("folder")
MANY = "sweep", "--ratio", "0.2:0.5:0.01", "--seed", "0:119", "--no-progress"
LOOPBACK = "--no-dashboard", "--dashboard-address=127.0.0.1:0"


@pytest.fixture
def cluster():
    """A client of a new scheduler, and a function that starts a worker and gives its process."""
    port, home = free_port(), {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with ExitStack() as stack:
        # The scheduler may ask a killed worker for results, and would go on asking for 30 s.
        stack.enter_context(dask.config.set({"distributed.comm.timeouts.connect": "10s"}))
        local = LocalCluster(n_workers=0, scheduler_port=port, **home)
        client = stack.enter_context(Client(stack.enter_context(local), timeout=120))

        def start_worker(**environment):
            how = client.scheduler.address, "--host=127.0.0.1", "--nthreads=1", "--no-nanny"
            job = python("-m", "dask", "worker", *how, *LOOPBACK, stderr=DEVNULL, **environment)
            return stack.enter_context(job)

        yield client, start_worker


def test_a_cluster_that_loses_a_worker_gives_the_same_table(cluster):
    (client, start_worker), out = cluster, Path("a.csv")
    workers = [start_worker(), start_worker()]
    command(*MANY, "--workers", 1, "--out", "whole.csv")
    client.wait_for_workers(2, timeout=120)
    with fur_mesa(*MANY, "--scheduler", client.scheduler.address, "--out", out) as process:
        wait_until(lambda: lines(out) > 50)
        workers[0].kill()
        assert lines(out) < lines(Path("whole.csv"))
        assert ending(process)[0] == 0
    assert out.read_bytes() == Path("whole.csv").read_bytes()

    # A model of one's own travels with its runs, as the worker never loads its file.
    Path("noisy.py").write_text(NOISY)
    own = "sweep", "--rule=noisy.py", *FLAGS, *SWEPT, "--overwrite"
    command(*own, "--out", "whole.csv")
    command(*own, "--scheduler", client.scheduler.address)
    assert out.read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize("version", ["edited", "too old to be asked"])
def test_a_worker_with_other_code_is_refused_by_name(folder, cluster, version):
    client, start_worker = cluster
    copy = copy_package(folder / "other")
    if version == "edited":
        with (copy / "patterns" / "measures.py").open("a") as file:
            file.write("_ALIGNED = 0.9\n")
    else:
        (copy / "processes" / "cluster.py").unlink()
    arguments = *MANY, "--scheduler", client.scheduler.address, "--out", "a.csv"
    with fur_mesa(*arguments) as waiting:
        assert "no workers yet" in waiting.stderr.readline()
        start_worker(PYTHONPATH=str(copy.parent))
        status, _, errors = ending(waiting)
    (name,) = client.nthreads()
    assert status == 2 and f"The worker at {name} runs another version" in errors
    assert f"The worker at {name} runs another version" in command(*arguments, status=2)
    assert not Path("a.csv").exists()
