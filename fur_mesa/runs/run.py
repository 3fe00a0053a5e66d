"""A model's bookkeeping: its random numbers, stages, settling and snapshots."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fur_mesa import neighborhood as shapes
from fur_mesa import presets, rules
from fur_mesa.engines import check_size
from fur_mesa.engines.agents import AgentEngine
from fur_mesa.engines.array import ArrayEngine
from fur_mesa.engines.interface import Engine
from fur_mesa.neighborhood import Neighborhood
from fur_mesa.parameters import RADII, SLIDERS, STAGED, check
from fur_mesa.patch import Patch
from fur_mesa.patterns import Description, describe, drawing
from fur_mesa.runs.collector import Collector
from fur_mesa.runs.generator import Generator
from fur_mesa.runs.keywords import OtherKeywords
from fur_mesa.runs.seeds import choose_seed, given_seed
from fur_mesa.runs.settling import Settling
from fur_mesa.runs.stages import StageProgress, read_stages, stages_text
from fur_mesa.runs.state import State
from fur_mesa.space.world import Colors, World, as_colors
from fur_mesa.values.checking import SWITCH, unknown, whole

_SIDES = ("width", "height", "wrap_x", "wrap_y")


def run_of(model: Any) -> "Run":
    """A model's bookkeeping, whatever names a subclass has taken for itself."""
    return model._fur_run


class Run:
    """The part of a model that knows how its run stands. The sliders and ticks are the model's."""

    def __init__(
        self,
        model: Any,
        keywords: OtherKeywords,
        patch_class: type[Patch],
        stages: Any,
        stop_when_settled: bool,
        corner: tuple[int | None, int | None],
        threads: int | None,
    ) -> None:
        self._model, self.patch_class = model, check_patch_class(patch_class)
        model.stop_when_settled = SWITCH.check("stop_when_settled", stop_when_settled)
        if model.engine == "array":
            rules.refuse_array(patch_class, type(model))
        self.world = self._make_world(*corner)
        threads = None if threads is None else check("threads", threads, whole(1, 1024))
        self.skin = self._make_skin(threads)
        self.stages = read_stages(stages, model.__dict__, self.ellipses)
        if model.engine == "agents" and not keywords.state:  # refuse before they are made
            self.ellipses(*(getattr(model, name) for name in RADII))
        self.generator = Generator.seeded(self.world.size, keywords.first_seed)
        self._palette: presets.Palette = presets.BLACK_AND_WHITE
        self._progress, self._settling = StageProgress(), Settling()
        self._moved: set[str] = set()  # in a later stage, the sliders that wait for a new start
        self._just_ticked = self._returned = False

    # The world and its patches

    def _make_world(self, min_pxcor: int | None, min_pycor: int | None) -> World:
        corner = {"min_pxcor": min_pxcor, "min_pycor": min_pycor}
        given = {name: check(name, value) for name, value in corner.items() if value is not None}
        sides = {name: getattr(self._model, name) for name in _SIDES}
        return World.of(sides | given)

    def _make_skin(self, threads: int | None) -> Engine:
        check_size(self._model.engine, self.world.width, self.world.height)
        if self._model.engine == "agents":
            return AgentEngine(self._model, self.shape, self.patch_class)
        return ArrayEngine(self._model, self.world, threads)

    def _world_settings(self) -> dict[str, Any]:
        return {name: getattr(self.world, name) for name in _SIDES}

    @property
    def shape(self) -> tuple[int, ...]:
        """That of `colors`."""
        return self.world.height, self.world.width

    def ellipses(self, *radii: float) -> Neighborhood:
        """The neighbourhood of these radii, unless it is impossible or too large."""
        neighborhood = shapes.ellipses(self.world, *radii)
        self.skin.check(neighborhood)
        return neighborhood

    @property
    def neighborhood(self) -> Neighborhood:
        return self.skin.neighborhood

    def reseed(self, rng: Any) -> int:
        """Start NetLogo's generator from this seed or the one in use, and give Mesa's seed."""
        given = given_seed(rng=rng)
        seed = choose_seed(self._model.seed if given is None else given)
        self.generator = Generator.seeded(self.world.size, seed)
        self._model.__dict__["seed"] = seed
        return seed % 2**32

    # The coat

    @property
    def white(self) -> int:
        return self.skin.white()

    @white.setter
    def white(self, _: int) -> None:
        """A `step` of one's own may keep the count by hand. The patches have the last word."""

    @property
    def white_fraction(self) -> float:
        return self._model.white / self.world.size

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
        self.skin.paint(as_colors(colors, self.shape))
        if not self.white:
            self._progress = replace(self._progress, first_coat=None)
        self._just_ticked = False
        self._unsettle()
        if self._model.ticks == 0 and isinstance(self._model.datacollector, Collector):
            self._model.datacollector.amend()

    @property
    def previous_colors(self) -> Colors | None:
        """The coat before the last tick, unless it has been set since."""
        return self.skin.previous_colors() if self._just_ticked else None

    @property
    def palette(self) -> presets.Palette:
        """The colours to draw in, with one more for each that a rule of one's own has added."""
        if (others := self.skin.other_colors()) is None:
            return self._palette
        return drawing.extended(self._palette, int(others.max()) + 1)

    def set_palette(self, palette: presets.Palette) -> None:
        self._palette = palette

    coat = property(lambda self: self.palette, set_palette)  # the palette's older name

    @property
    def shades(self) -> NDArray[np.uint8]:
        """As `colors`, but for drawing: each patch's place in `palette`."""
        if (others := self.skin.other_colors()) is not None:
            return others[0]
        first_coat = self._progress.first_coat if len(self._palette) > 2 else None
        return drawing.shades(self.colors, first_coat)

    def describe(self, colors: Colors | None = None) -> Description:
        """The measures of the coat, or of another one in the same world."""
        colors = self.colors if colors is None else colors
        return describe(colors, wrap_x=self.world.wrap_x, wrap_y=self.world.wrap_y)

    def _repr_png_(self) -> bytes:
        """Notebooks show a model as its picture."""
        return drawing.png(drawing.thumbnail(self.shades, self.palette, 400))

    # Ticks, settling and data

    @property
    def status(self) -> str:
        """One of "changing", "stable" and "flip-flop"."""
        return self._settling.status

    @property
    def settled_at(self) -> int | None:
        """The tick that showed the run to be stable or a flip-flop."""
        return self._settling.since

    def slider_moved(self, name: str) -> None:
        if name in ("ratio", "tie"):
            self._unsettle()
        if self.stage > 1 and name in STAGED:
            self._moved.add(name)

    def record_start(self) -> None:
        if self.stage > 1:
            self._model.__dict__.update(self._first_sliders())
            self._progress, self._moved = StageProgress(), set()
            self.skin.reshape(self.skin.first_neighborhood)
        self._model.changed, self._just_ticked = 0, False
        self._unsettle()
        self._model.datacollector.collect(self._model)

    def before_step(self) -> None:
        """Mesa is about to call the model's `step`, which may be a user's own."""
        if isinstance(self._model.datacollector, Collector):
            self._model.datacollector.fill_new_columns()
        self.skin.begin_tick()

    def begin_tick(self) -> None:
        """What changes from now on is the tick's doing."""
        if self._model.engine == "array":
            rules.refuse_array(self.patch_class, type(self._model))
        self.skin.begin_tick()

    def count_changes(self) -> None:
        self._model.changed, self._returned = self.skin.end_tick()

    def record_tick(self) -> None:
        model, self._just_ticked = self._model, True
        self._moved.discard("ratio")  # once it has acted in a stage, it is that stage's
        self._settling = self._settling.after(
            model.changed, self._returned, model.ticks, self._first_tick_repeats
        )
        if self.stages and self._progress.is_due(self.stages, model.ticks, self.status):
            self._begin_next_stage()
        if self._settling.status != "changing" and model.stop_when_settled:
            model.running = False
        model.datacollector.collect(model)

    def _unsettle(self) -> None:
        """Judge afresh whether the run has settled, since its rule or its coat has changed."""
        self._settling = Settling()
        self._model.running = True

    def _first_tick_repeats(self) -> bool:
        """Back at its first coat, will the run take its first tick again? Only ties can differ."""
        if rules.label_of(self._model):
            return True
        colors = self.colors
        ties = self.neighborhood.differences(colors, self._model.ratio) == 0
        return bool((colors == self.skin.previous_colors())[ties].all())

    # New radii, and stages

    @property
    def stage(self) -> int:
        """The stage that the run is in, counted from 1."""
        return self._progress.stage

    def set_radii(self, **radii: float) -> None:
        """A radius that is left out is taken from its slider. If refused, nothing changes."""
        for name in radii.keys() - set(RADII):
            raise TypeError(unknown("radius", name, RADII))
        radii = {name: check(name, radii.get(name, getattr(self._model, name))) for name in RADII}
        self.skin.reshape(self.ellipses(*radii.values()))
        self._model.__dict__.update(radii)
        self._moved -= {*RADII}
        if self.stage == 1:
            self.skin.first_neighborhood = self.neighborhood
        else:
            self._progress = replace(self._progress, taken=radii)
        self._unsettle()

    def settings(self) -> dict[str, Any]:
        """The keywords that grow this run from its start: so the first stage's sliders."""
        settings = self._world_settings()
        settings |= {name: getattr(self._model, name) for name in (*SLIDERS, "tie", "seed")}
        settings |= self._progress.first_sliders(settings)
        return settings | ({"stages": stages_text(self.stages)} if self.stages else {})

    def first_radii(self) -> list[float]:
        """Those that a setup takes."""
        sliders = self._model.__dict__ | self._first_sliders()
        return [sliders[name] for name in RADII]

    def _first_sliders(self) -> dict[str, float]:
        """What a new start puts back: the first stage's sliders, but for those moved since."""
        first = self._progress.first_sliders(self._model.__dict__)
        return {name: value for name, value in first.items() if name not in self._moved}

    def _begin_next_stage(self) -> None:
        stage = self.stages[self.stage - 1]
        self._progress = self._progress.next(self.settings(), self.colors, self._model.ticks)
        self.set_radii(**stage.radii)
        self._model.ratio = stage.ratio
        self._moved.clear()

    # Moments

    def snapshot(self) -> State:
        """This moment of the run, for `restore`."""
        return State(
            self.neighborhood,
            self.colors,
            self.skin.new_colors(),
            self._model.ticks,
            self.generator.state(),
            {name: getattr(self._model, name) for name in (*SLIDERS, "tie")},
            self.previous_colors,
            self._model.changed,
            self._settling,
            self._progress,
            self.skin.first_neighborhood,
            self.skin.other_colors(),
        )

    def restore(self, state: State) -> None:
        """Go on from a moment of a run with the same world and stages, on either engine."""
        model = self._model
        self._restore_patches(state)
        if state.generator:
            self.generator.restore(state.generator)
        model.__dict__.update(state.sliders)
        model.ticks, model.changed = state.ticks, state.changed
        self._just_ticked = state.previous_colors is not None
        self._settling, self._progress, self._moved = state.settling, state.progress, set()
        model.running = not model.stop_when_settled or self.status == "changing"
        model.datacollector.collect(model)

    def _restore_patches(self, state: State) -> None:
        skin = self.skin
        (skin.reshape if hasattr(skin, "neighborhood") else skin.setup)(state.neighborhood)
        skin.first_neighborhood = state.first_neighborhood or state.neighborhood
        if state.other_colors is None:
            skin.paint(state.colors.copy(), state.new_colors.copy())
        else:
            skin.paint(*state.other_colors)
        if state.previous_colors is not None and (state.colors == state.new_colors).all():
            skin.remember(state.previous_colors.copy())


def check_patch_class(patch_class: Any) -> type[Patch]:
    if not (isinstance(patch_class, type) and issubclass(patch_class, Patch)):
        raise ValueError(f"patch_class must be a subclass of Patch, not {patch_class!r}.")
    if (patch_class.step, patch_class.advance) != (Patch.step, Patch.advance):
        warnings.warn(
            f"{patch_class.__name__} overrides step or advance, which FurModel never calls. A tick "
            "has two phases: override pick_new_color or apply_new_color.",
            stacklevel=4,
        )
    return patch_class
