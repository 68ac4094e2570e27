"""The commands: parse, call the library, print. Heavy imports wait until a command needs them."""

import atexit
import gc
import io
import json
import os
import sys
import webbrowser
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import typer

import transopt
from transopt.cli.status import BAD_INPUT, NOT_FEASIBLE, exit_status
from transopt.errors import InputError

app = typer.Typer(
    help="Designs gearboxes from a config. Exit status: 0 done, 1 no feasible design, 2 bad input, 3 internal fault.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Config = Annotated[Path, typer.Argument(metavar="CONFIG", help="The problem, as a TOML file.")]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The run's folder. [default: studies/<name>]")]
Storage = Annotated[
    str | None, typer.Option(metavar="URL", help="A database shared with workers: postgresql://... or sqlite:///FILE.")
]


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"transopt {transopt.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def init(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """Write the ready config NAME.toml here. With no name, list them."""
    from transopt.config.ready import ready_configs

    if name is None:
        typer.echo("\n".join(f"{each:20} {about}" for each, about in ready_configs().items()))
        return
    with exit_status():
        path = transopt.init(name)
    typer.echo(f"Wrote {path}. Next: transopt run {path}")


@app.command()
def run(
    config: Config,
    out: Out = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Of the sampler, in place of the config's.")] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Take the lightest design on the whole grid.")] = False,
    storage: Storage = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Processes that share the slow trials. [default: the cores, up to 4]"),
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler: tcp://HOST:PORT or tls://HOST:PORT.")
    ] = None,
) -> None:
    """Design the gearbox and write its files."""
    from transopt.search.executors.opening import head_start

    with exit_status(resumes=True), head_start(jobs, cluster):
        from transopt.cli import display
        from transopt.cli.summary import summary

        with display.progress() as progress:
            design = transopt.run(
                config, out, seed=seed, exact=exact, storage=storage, jobs=jobs, cluster=cluster, progress=progress
            )
        summary(design, out)


@app.command()
def worker(
    url: Annotated[str | None, typer.Argument(metavar="[URL]", help="The same as --storage.")] = None,
    storage: Storage = None,
    idle: Annotated[float, typer.Option(metavar="SECONDS", help="Stop after this long without a trial.")] = 600,
) -> None:
    """Judge trials for a run that has the same --storage, until it ends."""
    from transopt.cli import display

    with exit_status(), display.progress() as progress:
        if (url is None) == (storage is None):
            raise InputError("storage: state the database's URL once, as in: transopt worker --storage URL")
        trials = transopt.worker(url or storage or "", idle=idle, progress=progress)
    typer.echo(f"Trials judged: {trials}")


@app.command()
def check(config: Config, out: Out = None) -> None:
    """Rate a fully pinned design and write the same files."""
    with exit_status():
        from transopt.cli.summary import summary
        from transopt.results.folder import default_folder

        design = transopt.check(config, out)
        summary(design, out or default_folder(design.name, config))
    if not design.feasible:
        raise typer.Exit(NOT_FEASIBLE)


@app.command()
def dashboard(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="A run's folder, or a database's URL.")],
    port: Annotated[int, typer.Option(metavar="N", help="0 takes any free port.")] = 8080,
) -> None:
    """Open a run's studies in optuna-dashboard, on 127.0.0.1."""

    def announce(address: str) -> None:
        typer.echo(f"The studies are at {address} (Ctrl-C stops)")
        if sys.stdout.isatty():
            webbrowser.open(address)

    with exit_status():
        transopt.dashboard(folder, port=port, on_ready=announce)


@app.command()
def export(
    folder: Folder,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="F", help="csv, xlsx, pdf, html, txt, dxf or step. [default: the first five]"),
    ] = None,
    units: Annotated[str | None, typer.Option(metavar="mm|inch", help="Of the sheets. [default: the config's]")] = None,
) -> None:
    """Write sheets, report or CAD files from a finished run."""
    from transopt.cli import display
    from transopt.config.schema.output_tables import DEFAULT_FORMATS

    with exit_status(), display.progress() as progress:
        paths = transopt.export(folder, formats or DEFAULT_FORMATS, units=units, progress=progress)
    typer.echo("\n".join(map(str, paths)))


@app.command()
def fit(
    size: Annotated[float, typer.Argument(metavar="SIZE", help="In mm.")],
    tolerance_class: Annotated[str, typer.Argument(metavar="CLASS", help="Such as H7, js8 or H7/g6.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in mm.")] = False,
) -> None:
    """Print the ISO 286 limits of a class or a fit."""
    with exit_status():
        found = transopt.fit(size, tolerance_class)
    if as_json:
        typer.echo(json.dumps(found))
        return
    for part in (found["hole"], found["shaft"]) if "kind" in found else (found,):
        typer.echo(f"{part['text']}: {part['minimum']:.10g} to {part['maximum']:.10g} mm")
    if "kind" in found:
        typer.echo("{} fit: clearance {:g} to {:g} mm".format(found["kind"], *found["clearance"]))


@app.command()
def spline(
    designation: Annotated[
        list[str], typer.Argument(metavar="DESIGNATION", help='Such as "W 120x3x38x8f" or "EXT 25z x 1m x 30P x 4h".')
    ],
    length: Annotated[
        float | None, typer.Option(metavar="L", help="In mm, for ISO 4156. [default: half the pitch diameter]")
    ] = None,
    pin: Annotated[float | None, typer.Option(metavar="D", help="In mm, in place of the usual measuring pin.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in mm.")] = False,
) -> None:
    """Print the sizes and limits of a DIN 5480 or ISO 4156 spline."""
    with exit_status():
        from transopt.cli.spline_text import spline_text

        found = transopt.spline(" ".join(designation), length=length, pin=pin)
        typer.echo(json.dumps(found) if as_json else spline_text(found))


def _has_stray_url(words: list[str]) -> bool:
    """Any other message about such a word would quote it, password and all."""
    urls = [(before, word) for before, word in pairwise(["", *words]) if "://" in word]
    loose = [
        (before, word) for before, word in urls if not {before, word.partition("=")[0]} & {"--storage", "--cluster"}
    ]
    takes_one = words[:1] in (["worker"], ["dashboard"])
    return len(loose) > takes_one or any(before.startswith("-") or word.startswith("-") for before, word in loose)


def main() -> None:
    gc.set_threshold(1_000_000)  # a search makes many small objects and few cycles
    atexit.register(gc.freeze)  # or Python looks through them all once more as it ends
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and the other cores serve the jobs
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name in another script must not crash a legacy console
    if _has_stray_url(sys.argv[1:]):
        typer.echo(
            "Bad input:\n  storage: a database's URL goes after --storage, once, and a scheduler's after --cluster",
            err=True,
        )
        sys.exit(BAD_INPUT)
    app()
