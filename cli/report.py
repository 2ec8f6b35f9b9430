"""`pickwave report`."""

import sys
from typing import Annotated

import typer

from ..engine.model import Plan, Wave
from .verify import require_valid
from .wave_flags import WaveAndPlan, WaveSource, with_wave_flags

PickListFlag = Annotated[
    str | None, typer.Option(metavar="FILE", help="Also write the plan as a CSV pick list.")
]


@with_wave_flags
def command(
    files: WaveAndPlan,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where the page goes; - is standard output.")
    ] = "report.html",
    pick_list: PickListFlag = None,
    *,
    source: WaveSource,
) -> None:
    """Draw a plan as one HTML page: routes, cart fill, the saving over the thesis method, pick sheets."""
    from ..schemas.output import check_outputs

    check_outputs([path for path in (output, pick_list) if path is not None], [*files, *source.paths])
    wave, plan = source.load_with_plan(files)
    require_valid(wave, plan, sys.stderr)
    export(wave, plan, output, pick_list)


def export(wave: Wave, plan: Plan, page: str | None, table: str | None) -> None:
    """Write a valid plan's page and pick list, each if it has a path."""
    from ..schemas.output import OutputError, write_bytes
    from ..schemas.pick_list import pick_list
    from ..schemas.text import printable

    try:
        if table:
            write_bytes(pick_list(plan), table)
        if page:
            from ..report.baseline import compare_with_sorting, compare_with_thesis
            from ..report.page import render_page

            saving, sorting = compare_with_thesis(wave, plan), compare_with_sorting(wave, plan)
            write_bytes(render_page(wave, plan, saving, sorting).encode(), page)
            print(f"saving    {printable(str(saving))}", file=sys.stderr)
            if sorting:
                print(f"sorting   {sorting}", file=sys.stderr)
            if page != "-":
                print(f"report    {printable(page)}", file=sys.stderr)
    except OutputError as error:
        print(f"error: {error}", file=sys.stderr)
        raise typer.Exit(1) from None
