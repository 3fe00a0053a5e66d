"""The parts of the page that follow each tick.

They are plain widgets, updated directly. Any change of Solara state has Solara walk the whole
page, which costs as much as a tick of the agents.
"""

from typing import Any

import ipyvue
import traitlets

from fur_mesa.app import frames
from fur_mesa.app.controls import Act
from fur_mesa.app.link import VIEWS
from fur_mesa.app.session import SPEEDS, Session


class Readout(ipyvue.VueTemplate):
    template_file = (__file__, "readout.vue")
    run = traitlets.Dict().tag(sync=True)


class Stage(ipyvue.VueTemplate):
    """The coat and its buttons. `stage.vue` calls the `vue_` methods."""

    template_file = (__file__, "stage.vue")
    frame = traitlets.Dict().tag(sync=True)
    beat = traitlets.Int().tag(sync=True)  # counts the answers to `advance`
    speeds = traitlets.List([*SPEEDS]).tag(sync=True)
    views = traitlets.Dict(VIEWS).tag(sync=True)

    def __init__(self, session: Session, act: Act) -> None:
        super().__init__(frame=frames.stage(session))
        self._session, self._act = session, act
        self.readout = Readout(run=frames.readout(session))

    def redraw(self) -> None:
        self.readout.run = frames.readout(self._session)
        self.frame = frames.stage(self._session)

    def vue_advance(self, _: Any) -> None:
        with self.hold_sync():
            self._session.advance()
            self.redraw()
            self.beat += 1

    def vue_press(self, button: str) -> None:
        session = self._session
        actions = {"setup": session.setup, "restart": session.restart, "step": session.step}
        self._act(actions.get(button, session.toggle))

    def vue_change(self, change: dict[str, Any]) -> None:
        allowed: dict[str, Any] = {"speed": SPEEDS, "view": VIEWS}
        allowed["probe"] = range(self._session.model.world.size)
        name, value = change["name"], change["value"]
        if (name, value) == ("probe", None) or value in allowed[name]:
            self._act(setattr, self._session, name, value)
