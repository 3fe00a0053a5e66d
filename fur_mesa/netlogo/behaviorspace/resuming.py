"""Going on with a table that an interruption or a full disk cut short."""

from pathlib import Path

from fur_mesa import rules
from fur_mesa.netlogo.behaviorspace.experiment import Experiment
from fur_mesa.netlogo.behaviorspace.language.workspace import Job
from fur_mesa.netlogo.behaviorspace.layouts import rule_in, table_rows
from fur_mesa.netlogo.behaviorspace.protocol import Result


def last_run(
    path: Path, header: bytes, experiment: Experiment, rule: str | None
) -> tuple[int, int]:
    """The number of the table's last run, which may be cut short, and the bytes before it."""
    foreign = ValueError(
        f"{path} is not this experiment's table as fur-mesa left it, so it can't be resumed. "
        "Choose another name, or pass --overwrite in place of --resume."
    )
    with path.open("rb") as file:
        for i, expected in enumerate(header.splitlines(keepends=True)):
            found = file.readline(len(expected) + 4096)
            if found != expected and i not in (1, 3):  # the model's path, and the time
                raise foreign
            if i == 1 and (said := rules.difference(rule_in(found.decode(errors="replace")), rule)):
                raise ValueError(
                    f"{path} can't be resumed. {said} Go back to that rule, or choose another name."
                )
        number, start, end = 0, b"no run's", file.tell()
        place = end
        for text in file:
            is_cut = text.startswith(b'"') and not text.endswith(b"\n")
            if not text.startswith(start) and not is_cut:
                cell = text[1:12].partition(b'"')[0]
                if not cell.isdigit() or not number < int(cell) <= experiment.design.total:
                    raise foreign
                number, end = int(cell), place
                start = _start_of_rows(experiment, number)
                if not text.startswith(start):
                    raise foreign
            place += len(text)
    return max(number, 1), end


def _start_of_rows(experiment: Experiment, number: int) -> bytes:
    job = Job(experiment.name, number, experiment.design.variables(number))
    return table_rows(Result(job, [[]])).removesuffix(b"\n")
