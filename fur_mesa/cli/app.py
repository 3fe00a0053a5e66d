"""`fur-mesa app`."""

import socket

import click


@click.command()
@click.option("--host", default="localhost", show_default=True, help="0.0.0.0 serves a classroom.")
@click.option("--port", type=click.IntRange(1, 65535), default=8765, show_default=True)
@click.option("--open/--no-open", "browser", default=True, help="Open the page in a browser.")
def app(host: str, port: int, browser: bool) -> None:
    """Open the page in a browser. Ctrl-C stops it."""
    try:
        socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except OSError as error:
        raise ValueError(
            f"Can't serve on {host}:{port} ({error.strerror}). Try another --port."
        ) from None

    from solara.__main__ import cli  # only this command needs Solara

    quiet = ["--production", "--no-check-version", "--open" if browser else "--no-open"]
    arguments = ["run", "fur_mesa.app.page", f"--host={host}", f"--port={port}", *quiet]
    with cli.make_context("solara", arguments) as context:  # its `main` would report Ctrl-C too
        cli.invoke(context)
