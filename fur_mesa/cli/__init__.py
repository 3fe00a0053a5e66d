"""The `fur-mesa` command."""

import sys
import warnings
from typing import Any

import click

from fur_mesa.cli import app, behaviorspace, compare, run, sweep


class _Group(click.Group):
    """Turns bad input into one line and exit status 2, and warnings into one line each."""

    def invoke(self, ctx: click.Context) -> Any:
        shown: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in shown:
                shown.add(str(message))
                click.echo(f"Warning: {message}", err=True)

        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = show
            try:
                return super().invoke(ctx)
            except KeyboardInterrupt:
                click.echo("\nInterrupted.", err=True)
                sys.exit(130)
            except BrokenPipeError:
                raise  # click leaves quietly
            except MemoryError:
                message = "There is not enough memory: use a smaller world."
            except OSError as error:
                message = f"{error.filename}: {error.strerror}." if error.filename else str(error)
            except ValueError as error:
                message = str(error)
        click.echo(f"Error: {message}", err=True)
        sys.exit(2)


@click.group(
    "fur-mesa",
    cls=_Group,
    commands=[app.app, run.run, sweep.sweep, compare.compare, behaviorspace.behaviorspace],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="fur-mesa", prog_name="fur-mesa")
def main() -> None:
    """NetLogo's Fur model on Mesa: grow spots, mazes and stripes, and check them against NetLogo.

    Exit status: 0 done or identical, 1 different, 2 bad input.
    """
