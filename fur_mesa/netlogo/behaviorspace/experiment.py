"""A BehaviorSpace experiment, from NetLogo 6's XML or NetLogo 7's."""

import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from fur_mesa.netlogo.behaviorspace.language import parse_commands, parse_reporter, without_comments
from fur_mesa.netlogo.behaviorspace.protocol import Protocol, check_variable
from fur_mesa.parameters import TICKS, check
from fur_mesa.support import ranges
from fur_mesa.support.reading import blaming
from fur_mesa.support.values import SWITCH, unknown, whole

Block = dict[str, Sequence[Any]]

_VALUE_SETS = ("enumeratedValueSet", "steppedValueSet")
_CHILDREN = {
    *_VALUE_SETS, "preExperiment", "setup", "go", "final", "postRun", "postExperiment", "timeLimit",
    "exitCondition", "runMetricsCondition", "metric", "metrics", "constants", "subExperiment",
    "subExperiments",
}  # fmt: skip


@dataclass(frozen=True)
class Design:
    """Which values an experiment tries, and in what order."""

    blocks: list[Block]  # each has every variable, in the table's order
    repetitions: int
    sequential: bool

    @property
    def total(self) -> int:
        return self.repetitions * sum(map(ranges.count, self.blocks))

    def runs(self) -> Iterator[dict[str, Any]]:
        for _ in range(1 if self.sequential else self.repetitions):
            for block in self.blocks:
                axes = block if self.sequential else dict(reversed(block.items()))
                for index in range(ranges.count(block)):
                    values = ranges.combination(axes, index)
                    for _ in range(self.repetitions if self.sequential else 1):
                        yield {name: values[name] for name in block}


@dataclass(frozen=True)
class Experiment:
    name: str
    design: Design
    protocol: Protocol
    metric_titles: list[str]


def read_experiment(root: Element | None, name: str | None, *, version_7: bool) -> Experiment:
    """The experiment of that name under `<experiments>`, or else the first."""
    found = [] if root is None else root.findall("experiment")
    if not found:
        raise ValueError(
            "The file has no experiment. Save one from BehaviorSpace, or give --setup-file."
        )
    names = [element.get("name", "") for element in found]
    if name is not None and name not in names:
        raise ValueError(unknown("experiment", name, names[:20]))
    element = found[0 if name is None else names.index(name)]
    name = element.get("name", "")
    with blaming(f"Experiment {reprlib.repr(name)}"):
        for child in element:
            if child.tag not in _CHILDREN:
                raise ValueError(f"<{child.tag}> is not supported.")
        version_7 |= bool({"timeLimit", "version"} & element.attrib.keys())
        version_7 |= bool({"metrics", "constants"} & {child.tag for child in element})
        metrics = [m.text or "" for m in element.iter("metric") if without_comments(m.text or "")]
        if version_7:
            metrics = [metric.split(";")[0] for metric in metrics if metric.strip()[0] != ";"]
        protocol = _protocol(element, metrics, version_7)
        design = read_design(element)
        for block in design.blocks:
            for variable, values in block.items():
                for value in ranges.spot_checks(values):
                    check_variable(variable, value)
    return Experiment(name, design, protocol, [metric.strip() for metric in metrics])


def read_design(element: Element) -> Design:
    constants = _block([*element, *element.iterfind("constants/*")])
    blocks = [constants | _block(list(sub)) for sub in element.iter("subExperiment")] or [constants]
    variables = dict.fromkeys(name for block in blocks for name in block)
    for name in variables:
        if not all(name in block for block in blocks):
            raise ValueError(f"{name} is missing from a sub-experiment: give it a value for all.")
    design = Design(
        [{name: block[name] for name in variables} for block in blocks],
        check("repetitions", element.get("repetitions", 1), whole(1, ranges.MAX_RUNS)),
        check("sequentialRunOrder", element.get("sequentialRunOrder", True), SWITCH),
    )
    ranges.check_total(design.total)
    return design


def _block(elements: list[Element]) -> Block:
    block: Block = {}
    for element in elements:
        if element.tag not in _VALUE_SETS:
            continue
        name = element.get("variable", "")
        if name in block:
            raise ValueError(f"{name} is listed twice: remove one.")
        if element.tag == "steppedValueSet":
            block[name] = ranges.Steps(
                name, *(element.get(a, "") for a in ("first", "last", "step"))
            )
        else:
            block[name] = [_literal(value.get("value", "")) for value in element.iterfind("value")]
        if not block[name]:
            raise ValueError(f"{name} has no values: give it one.")
    return block


def _literal(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _protocol(element: Element, metrics: list[str], version_7: bool) -> Protocol:
    def code(tag: str) -> str:
        return without_comments(element.findtext(tag, ""))

    def condition(text: str) -> Any:
        return parse_reporter(text, condition=True) if text else None

    for tag in ("preExperiment", "postExperiment"):
        if code(tag):
            raise ValueError(f"<{tag}> ({reprlib.repr(code(tag))}) is not supported: empty it.")
    parse_commands(f"{code('final')} {code('postRun')}")  # those we accept can't change the table
    limit = element.find("timeLimit")
    steps = element.get("timeLimit") if limit is None else limit.get("steps", limit.get("ticks"))
    every_step = element.get("runMetricsEveryStep", element.get("runMetricsEveryTick", True))
    exit_code = code("exitCondition")

    protocol = Protocol(
        setup=parse_commands(code("setup")),
        go=parse_commands(code("go")),
        metrics=[parse_reporter(metric) for metric in metrics],
        time_limit=check("timeLimit", steps or 0, TICKS),
        exit_when=condition(exit_code.split("\n")[0] if version_7 else exit_code),
        every_step=check("runMetricsEveryStep", every_step, SWITCH),
        measure_when=condition(code("runMetricsCondition")),
        version_7=version_7,
    )
    if next((word for word, _ in protocol.setup if word != "random-seed"), None) != "setup":
        raise ValueError("its setup commands must call setup, before any restart or go.")
    if not protocol.time_limit and protocol.exit_when is None:
        raise ValueError("Fur's go never stops: give a time limit or an exit condition.")
    return protocol
