"""The model's bookkeeping: its constructor, and all that it knows about the run."""

import inspect
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fur_mesa import presets
from fur_mesa.engines import make_engine
from fur_mesa.neighborhood import Neighborhood, ellipses
from fur_mesa.parameters import DEFAULTS, RADII, SETTINGS, SLIDERS, check
from fur_mesa.patch import Patch
from fur_mesa.patterns import Description, describe, drawing
from fur_mesa.runs.attributes import Fixed, Setting
from fur_mesa.runs.collector import Collector
from fur_mesa.runs.generator import Generator
from fur_mesa.runs.seeds import choose_seed, given_seed
from fur_mesa.runs.settling import Settling
from fur_mesa.runs.stages import Progress, read_stages, stages_text
from fur_mesa.runs.state import State
from fur_mesa.support.mesa_versions import Model
from fur_mesa.support.values import SWITCH, unknown
from fur_mesa.support.world import Colors, World, as_colors, centred


class Run(Model):
    """All of `FurModel` but setup, restart and step."""

    inner_radius_x = Setting()  # the radii act at the next setup
    inner_radius_y = Setting()
    outer_radius_x = Setting()
    outer_radius_y = Setting()
    initial_density = Setting()  # at the next setup or restart
    ratio = Setting(live=True)  # at the next tick
    tie = Setting(live=True)
    width = Fixed()
    height = Fixed()
    wrap_x = Fixed()
    wrap_y = Fixed()
    engine = Fixed()
    seed = Fixed()
    stages = Fixed()
    ticks: int

    def __init__(
        self,
        *,
        width: int = DEFAULTS["width"],
        height: int = DEFAULTS["height"],
        wrap_x: bool = DEFAULTS["wrap_x"],
        wrap_y: bool = DEFAULTS["wrap_y"],
        inner_radius_x: float = DEFAULTS["inner_radius_x"],
        inner_radius_y: float = DEFAULTS["inner_radius_y"],
        outer_radius_x: float = DEFAULTS["outer_radius_x"],
        outer_radius_y: float = DEFAULTS["outer_radius_y"],
        initial_density: float = DEFAULTS["initial_density"],
        ratio: float = DEFAULTS["ratio"],
        stages: Any = None,
        rng: int | np.random.Generator | None = None,
        tie: str = DEFAULTS["tie"],
        engine: str = DEFAULTS["engine"],
        stop_when_settled: bool = False,
        patch_class: type[Patch] = Patch,
        measures: bool = False,
        threads: int | None = None,
        min_pxcor: int | None = None,
        min_pycor: int | None = None,
        **kwargs: Any,
    ) -> None:
        """Make the world and run `setup`. Besides NetLogo's world and sliders it takes:

        stages: later radii and ratios, such as "inner=1 outer=6 ratio=0.08", or a list of dicts.
        seed, rng: NetLogo's `random-seed`, under either name. None picks one; `seed` tells which.
        tie: "netlogo", or "keep" for a tie that always keeps the present colour.
        engine: "agents", or "array" for the same results without agent objects.
        stop_when_settled: end `running` once `status` is "stable" or "flip-flop".
        patch_class: a subclass of `Patch` with a rule of your own.
        measures: add the measures of `describe` to the last rows of the collected data.
        threads: the most threads for the array engine. None: all cores, or 1 in a worker.
        min_pxcor, min_pycor: the bottom left patch in NetLogo's files. None centres the world.
        """
        # `seed` comes through kwargs: Mesa 3.5's batch_run overwrites it if a signature names it.
        given = given_seed(kwargs.pop("seed", None), rng, kwargs.pop("scenario", None))
        state: State | None = kwargs.pop("state", None)  # to go on from, in place of setup
        for name in kwargs:
            known = {"seed", *inspect.signature(Run).parameters} - {"kwargs"}
            raise TypeError(unknown("keyword", name, sorted(known)))
        seed = choose_seed(given)
        super().__init__(rng=seed % 2**32)

        self.seed = given if state else seed
        self.inner_radius_x, self.inner_radius_y = inner_radius_x, inner_radius_y
        self.outer_radius_x, self.outer_radius_y = outer_radius_x, outer_radius_y
        self.initial_density, self.ratio, self.tie = initial_density, ratio, tie
        self.width, self.height = check("width", width), check("height", height)
        self.wrap_x, self.wrap_y = check("wrap_x", wrap_x), check("wrap_y", wrap_y)
        self.engine = check("engine", engine)
        self.stop_when_settled = SWITCH.check("stop_when_settled", stop_when_settled)
        self.coat: tuple[str, ...] = presets.BLACK_AND_WHITE

        self.world = World(
            self.width,
            self.height,
            self.wrap_x,
            self.wrap_y,
            centred(self.width) if min_pxcor is None else check("min_pxcor", min_pxcor),
            centred(self.height) if min_pycor is None else check("min_pycor", min_pycor),
        )
        self.skin = make_engine(self, self.world, patch_class, threads)
        self.stages = read_stages(stages, self.__dict__, self._neighborhood_of)
        self.generator = Generator.seeded(self.world.size, seed)
        self._progress = Progress()
        self._has_netlogos_rule = patch_class.pick_new_color is Patch.pick_new_color
        self.datacollector = Collector(self, measures=SWITCH.check("measures", measures))
        if state:
            self.restore(state)
        else:
            self.setup()

    @classmethod
    def from_preset(cls, name: str, **keywords: Any) -> Self:
        """A model with a preset's settings and coat colours. Keywords win over the preset."""
        preset = presets.find(name)
        model = cls(**preset.sliders | keywords)
        model.coat = preset.coat
        return model

    def reset_rng(self, rng: Any = None) -> None:
        """NetLogo's `random-seed`. With no seed, the one in use starts again."""
        given = given_seed(rng=rng)
        seed = choose_seed(self.seed if given is None else given)
        super().reset_rng(seed % 2**32)
        self.random.seed(seed % 2**32)
        self.generator = Generator.seeded(self.world.size, seed)
        self.__dict__["seed"] = seed

    def reset_randomizer(self, seed: Any = None) -> None:
        """Mesa's older name for `reset_rng`."""
        self.reset_rng(seed)

    # The coat

    @property
    def grid(self) -> Any:
        """The MultiGrid of patches, with y up. None with the array engine."""
        return self.skin.grid

    @property
    def neighborhood(self) -> Neighborhood:
        return self.skin.neighborhood

    @property
    def white(self) -> int:
        return self.skin.white()

    @white.setter
    def white(self, _: int) -> None:
        """A `step` of one's own may keep the count by hand. The patches have the last word."""

    @property
    def white_fraction(self) -> float:
        return self.white / self.world.size

    @property
    def colors(self) -> Colors:
        """A read-only copy of the coat: [row, column], top row first, True for white.

        Assign a whole array to start from a pattern of your own. As when patches are recoloured
        in NetLogo, the ticks and each patch's `new_color` stay as they were.
        """
        colors = self.skin.colors()
        colors.flags.writeable = False
        return colors

    @colors.setter
    def colors(self, colors: ArrayLike) -> None:
        self.skin.paint(as_colors(colors, (self.height, self.width)))
        if not self.white:
            self._progress = replace(self._progress, first_coat=None)
        self._just_ticked = False
        self.unsettle()
        if self.ticks == 0 and isinstance(self.datacollector, Collector):
            self.datacollector.amend()

    @property
    def previous_colors(self) -> Colors | None:
        """The coat before the last tick, unless it has been set since."""
        return self.skin.previous_colors() if self._just_ticked else None

    @property
    def shades(self) -> NDArray[np.uint8]:
        """As `colors`, but for drawing: each patch's place in `coat`."""
        first_coat = self._progress.first_coat if len(self.coat) > 2 else None
        return drawing.shades(self.colors, first_coat)

    def describe(self) -> Description:
        return describe(self.colors, wrap_x=self.wrap_x, wrap_y=self.wrap_y)

    def _repr_png_(self) -> bytes:
        """Notebooks show a model as its picture."""
        return drawing.png(drawing.thumbnail(self.shades, self.coat, 400))

    # Settling and data

    @property
    def status(self) -> str:
        """One of "changing", "stable" and "flip-flop"."""
        return self._settling.status

    @property
    def settled_at(self) -> int | None:
        """The tick that showed the run to be stable or a flip-flop."""
        return self._settling.since

    def unsettle(self) -> None:
        """Judge afresh whether the run has settled, since its rule or its coat has changed."""
        self._settling = Settling()
        self.running = True

    def _record_start(self) -> None:
        self._back_to_first_stage()
        self.changed, self._just_ticked = 0, False
        self.unsettle()
        self.datacollector.collect(self)

    def _record_tick(self) -> None:
        changed, returned = self.skin.last_tick
        self.changed, self._just_ticked = changed, True
        self._settling = self._settling.after(
            changed, returned, self.ticks, self._first_tick_repeats
        )
        if self.stages and self._progress.is_due(self.stages, self.ticks, self.status):
            self._begin_next_stage()
        if self.stop_when_settled and self.status != "changing":
            self.running = False
        self.datacollector.collect(self)

    def _wrapped_step(self, *args: Any, **kwargs: Any) -> None:
        if isinstance(self.datacollector, Collector):
            self.datacollector.fill_new_columns()
        super()._wrapped_step(*args, **kwargs)

    def _first_tick_repeats(self) -> bool:
        """Back at its first coat, will the run take its first tick again? Only ties can differ."""
        if not self._has_netlogos_rule:
            return True
        colors = self.colors
        ties = self.neighborhood.differences(colors, self.ratio) == 0
        return bool((colors == self.skin.previous_colors())[ties].all())

    # New radii, and stages

    @property
    def stage(self) -> int:
        """The stage that the run is in, counted from 1."""
        return self._progress.stage

    def set_radii(self, **radii: float) -> None:
        """Take new radii now, keeping the coat, the ticks and the generator.

        A radius that is left out is taken from its slider. If refused, nothing changes.
        """
        for name in radii.keys() - set(RADII):
            raise TypeError(unknown("radius", name, RADII))
        radii = {name: check(name, radii.get(name, getattr(self, name))) for name in RADII}
        self.skin.reshape(self._neighborhood_of(*radii.values()))
        self.__dict__.update(radii)
        if self.stage == 1:
            self.skin.first_neighborhood = self.neighborhood
        else:
            self._progress = replace(self._progress, taken=radii)
        self.unsettle()

    def settings(self) -> dict[str, Any]:
        """The keywords that grow this run from its start: so the first stage's sliders."""
        settings = {name: getattr(self, name) for name in SETTINGS}
        settings |= self._progress.first_sliders(settings)
        return settings | ({"stages": stages_text(self.stages)} if self.stages else {})

    def _radii(self) -> list[float]:
        sliders = self.settings() if self.stage > 1 else self.__dict__
        return [sliders[name] for name in RADII]

    def _neighborhood_of(self, *radii: float) -> Neighborhood:
        neighborhood = ellipses(self.world, *radii)
        self.skin.check(neighborhood)
        return neighborhood

    def _begin_next_stage(self) -> None:
        stage = self.stages[self.stage - 1]
        self._progress = self._progress.next(self.settings(), self.colors, self.ticks)
        self.set_radii(**stage.radii)
        self.ratio = stage.ratio

    def _back_to_first_stage(self) -> None:
        if self.stage > 1:
            self.__dict__.update(self._progress.first_sliders(self.__dict__))
            self._progress = Progress()
            self.skin.reshape(self.skin.first_neighborhood)

    # Moments

    def snapshot(self) -> State:
        """This moment of the run, for `restore`."""
        return State(
            self.neighborhood,
            self.colors,
            self.skin.new_colors(),
            self.ticks,
            self.generator.state(),
            {name: getattr(self, name) for name in (*SLIDERS, "tie")},
            self.previous_colors,
            self.changed,
            self._settling,
            self._progress,
            self.skin.first_neighborhood,
        )

    def restore(self, state: State) -> None:
        """Go on from a moment of a run with the same world and stages, on either engine."""
        self.skin.restore(state)
        if state.generator:
            self.generator = Generator.restored(self.world.size, state.generator)
        self.__dict__.update(state.sliders)
        self.ticks, self.changed = state.ticks, state.changed
        self._just_ticked = state.previous_colors is not None
        self._settling, self._progress = state.settling, state.progress
        self.running = not self.stop_when_settled or self.status == "changing"
        self.datacollector.collect(self)
