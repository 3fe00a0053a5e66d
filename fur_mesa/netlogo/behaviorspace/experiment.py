"""A BehaviorSpace experiment, from NetLogo 6's XML or NetLogo 7's."""

import reprlib
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from fur_mesa.netlogo.behaviorspace.design import VALUE_SETS, Design, read_design
from fur_mesa.netlogo.behaviorspace.language.parser import has_code, parse_commands, parse_reporter
from fur_mesa.netlogo.behaviorspace.language.syntax import Code, Type, calls
from fur_mesa.netlogo.behaviorspace.language.workspace import Job
from fur_mesa.netlogo.behaviorspace.protocol import Protocol
from fur_mesa.parameters import TICKS, check
from fur_mesa.support.reading import blaming
from fur_mesa.support.values import SWITCH, unknown

_CHILDREN = {
    *VALUE_SETS, "preExperiment", "setup", "go", "final", "postRun", "postExperiment", "timeLimit",
    "exitCondition", "runMetricsCondition", "metric", "metrics", "constants", "subExperiment",
    "subExperiments",
}  # fmt: skip
_ALWAYS = parse_reporter("true")
_NEED_A_RUN = (
    "setup", "restart", "go", "random-seed", "set", "export-view", "export-world", "ticks",
    "patches", "behaviorspace-run-number",
)  # fmt: skip


@dataclass(frozen=True)
class Experiment:
    name: str
    design: Design
    protocol: Protocol
    metric_titles: list[str]
    before: Code  # commands that run once, ahead of all runs
    after: Code

    @property
    def variables(self) -> set[str]:
        return {name.lower() for name in self.design.blocks[0]}

    def jobs(self, first: int = 1) -> Iterator[Job]:
        for number in range(first, self.design.total + 1):
            yield Job(self.name, number, self.design.variables(number))


def find_experiment(experiments: list[Element], name: str | None) -> Element:
    """The experiment of that name, or else the first."""
    if not experiments:
        raise ValueError(
            "The file has no experiment. Save one from BehaviorSpace, or give --setup-file."
        )
    names = [element.get("name", "") for element in experiments]
    if name is not None and name not in names:
        raise ValueError(unknown("experiment", name, names[:20]))
    return experiments[0 if name is None else names.index(name)]


def read_experiment(element: Element, *, runs_only: bool = False) -> Experiment:
    """`runs_only` is for repeating a table's runs: only setup and go must then be supported."""
    name = element.get("name", "")
    version_7 = bool({"timeLimit", "version"} & element.attrib.keys())
    version_7 |= bool({"metrics", "constants"} & {child.tag for child in element})
    titles = [metric.text or "" for metric in element.iter("metric")]
    titles = [title.split(";")[0] if version_7 else title for title in titles]
    titles = [title.strip() for title in titles if has_code(title)]

    def text(*tags: str) -> str:
        return "\n".join(element.findtext(tag, "") for tag in tags)

    def extra(*tags: str) -> str:
        return "" if runs_only else text(*tags)

    with blaming(f"Experiment {reprlib.repr(name)}"):
        for child in element:
            if child.tag not in _CHILDREN:
                raise ValueError(f"<{child.tag}> is not supported.")
        limit = element.find("timeLimit")
        steps = (
            element.get("timeLimit") if limit is None else limit.get("steps", limit.get("ticks"))
        )
        every_step = element.get("runMetricsEveryStep", element.get("runMetricsEveryTick", True))
        exit_code = text("exitCondition")
        if version_7:
            exit_code = next(filter(has_code, exit_code.split("\n")), "")
        protocol = Protocol(
            setup=parse_commands(text("setup")),
            go=parse_commands(text("go")),
            final=parse_commands(extra("final", "postRun")),
            metrics=[] if runs_only else [parse_reporter(title) for title in titles],
            time_limit=check("timeLimit", steps or 0, TICKS),
            exit_when=_condition(exit_code, runs_only, None),
            every_step=check("runMetricsEveryStep", every_step, SWITCH),
            measure_when=_condition(text("runMetricsCondition"), runs_only, _ALWAYS),
            version_7=version_7,
        )
        first = next(calls(protocol.setup.tree, "setup", "restart", "go"), None)
        if first is None or first.word != "setup":
            raise ValueError("its setup commands must call setup, before any restart or go.")
        before, after = (_once(tag, extra(tag)) for tag in ("preExperiment", "postExperiment"))
        return Experiment(name, read_design(element), protocol, titles, before, after)


def _condition(text: str, lenient: bool, otherwise: Code | None) -> Code | None:
    try:
        return parse_reporter(text, Type.TRUTH) if has_code(text) else None
    except ValueError:
        if lenient:
            return otherwise
        raise


def _once(tag: str, text: str) -> Code:
    """In NetLogo these commands reach one thread's runs, so only harmless ones are taken."""
    commands = parse_commands(text)
    for call in calls(commands.tree, *_NEED_A_RUN):
        raise ValueError(f"{call.word!r} is not supported in <{tag}>: move it into a run.")
    return commands
