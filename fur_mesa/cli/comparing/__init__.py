"""What `fur-mesa compare` does with each kind of file."""

from fur_mesa.cli import options
from fur_mesa.cli.comparing.tables import check_table
from fur_mesa.cli.comparing.verdicts import Given, Verdict
from fur_mesa.cli.comparing.views import check_view
from fur_mesa.cli.comparing.worlds import check_worlds
from fur_mesa.parameters import check, dashed
from fur_mesa.pictures.figures import check_figure_path
from fur_mesa.support.sniffing import Kind, expect
from fur_mesa.support.workers import check_workers
from fur_mesa.support.writing import check_distinct

# What each kind of file has no use for.
_UNUSED = {
    Kind.WORLD: ("model", "setup_file", "experiment", "ticks", "preset"),
    Kind.TABLE: ("seed", "plot", "ticks", "preset"),
    Kind.PICTURE: ("setup_file", "experiment"),
}


def compare_files(given: Given) -> Verdict:
    kind = expect(given["file"], Kind.WORLD, Kind.TABLE, Kind.PICTURE, Kind.RECIPE, Kind.UNKNOWN)
    kind = {Kind.RECIPE: Kind.PICTURE, Kind.UNKNOWN: Kind.WORLD}.get(kind, kind)
    if given["later"] and kind is not Kind.WORLD:
        _take_as_option(given, kind)
    for name in _UNUSED[kind]:
        if given[name] is not None:
            raise ValueError(f"--{dashed(name)} does not go with {kind.words}: leave it out.")
    given["threads"] = check_workers(given["threads"])
    if given["plot"]:
        for name in ("file", "later", "model"):
            check_distinct([given[name], given["plot"]])
        check_figure_path(given["plot"], overwrite=given["overwrite"])
    chosen = options.given(given) | {"engine": given["engine"]}
    chosen = {name: check(name, value) for name, value in chosen.items()}
    checks = {Kind.WORLD: check_worlds, Kind.TABLE: check_table, Kind.PICTURE: check_view}
    return checks[kind](given, chosen)


def _take_as_option(given: Given, kind: Kind) -> None:
    """A model or a file of experiments may stand second, without its flag."""
    wanted = (Kind.MODEL, Kind.EXPERIMENTS) if kind is Kind.TABLE else (Kind.MODEL,)
    name = "model" if expect(given["later"], *wanted) is Kind.MODEL else "setup_file"
    if given[name]:
        raise ValueError(f"{given['later'].name} and --{dashed(name)} do one job: give only one.")
    given[name] = given["later"]
