"""Who gets agents when many share the server."""

from concurrent.futures import ThreadPoolExecutor

from harness import wait_until

from fur_mesa import FurModel
from fur_mesa.app import crowd


def test_visitors_who_wait_for_their_turn_are_a_crowd(monkeypatch):
    monkeypatch.setattr(crowd, "_seen", {})  # nobody has had a tick for a long time
    shapes = [FurModel(engine="array").neighborhood]

    def take_a_turn():
        with crowd.queue(61 * 61):
            pass

    with ThreadPoolExecutor(crowd.FEW) as others, crowd.queue(61 * 61):
        with crowd.queue(61 * 61), crowd.queue(61 * 61):
            assert crowd.engine(shapes) == "agents"
        for _ in range(crowd.FEW):
            others.submit(take_a_turn)
        wait_until(crowd.is_crowded, 30)
        assert crowd.engine(shapes) == "array"
    assert crowd.engine(shapes) == "agents"
