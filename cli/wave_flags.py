"""The flags that say where a wave comes from, shared by every command that reads one."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import typer
from msgspec.structs import replace

from ..engine.model import InputError, Plan, Wave
from .flag_groups import flag_group

WaveAndPlan = Annotated[
    list[str],
    typer.Argument(metavar="[WAVE] PLAN", help="JSON files, gzipped or not; - is standard input."),
]


def _rule(name: str, text: str) -> Any:
    twin = f"PICKWAVE_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", envvar=twin, help=text, rich_help_panel="Orders")


WholeOrders = Annotated[bool, _rule("whole-orders", "Keep each order in one cart, in each zone.")]
CompleteOrders = Annotated[bool, _rule("complete-orders", "Leave out any order that cannot be filled.")]


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="A warehouse's own files")


LocationPatternFlag = Annotated[
    str | None, _flag("PATTERN", "How to read a location code, such as '{area}-{aisle}-{bay}'.")
]
ColumnFlag = Annotated[
    list[str] | None, _flag("FIELD=HEADER", "The header of a field, such as sku=Material. Repeatable.")
]
DecimalFlag = Annotated[
    Literal["point", "comma"] | None, _flag("point|comma", "The decimal mark, where 1,234 is in doubt.")
]


@dataclass(frozen=True, kw_only=True)
class WaveSource:
    """Each field is a flag of the commands that `with_wave_flags` decorates."""

    orders: Annotated[str | None, _flag("FILE", "Order lines as CSV or xlsx, in place of WAVE.")] = None
    stock: Annotated[str | None, _flag("FILE", "Stock by place as CSV or xlsx.")] = None
    products: Annotated[str | None, _flag("FILE", "Weights and sizes, if carts limit them.")] = None
    layout: Annotated[str | None, _flag("FILE", "Layouts as TOML, for the zones that the wave lacks.")] = None
    location_pattern: LocationPatternFlag = None
    column: ColumnFlag = None
    decimal: DecimalFlag = None
    wave_id: Annotated[
        str | None, _flag("ID", "The wave's id. For tables, the default is a digest of their content.")
    ] = None
    whole_orders: WholeOrders = False
    complete_orders: CompleteOrders = False

    @property
    def has_tables(self) -> bool:
        return any(path is not None for path in (self.orders, self.stock, self.products))

    @property
    def paths(self) -> list[str]:
        """Every file that is read, the tables that the layout file names among them."""
        from ..schemas.layouts import layout_paths

        tables = [path for path in (self.orders, self.stock, self.products) if path is not None]
        return tables + layout_paths(self.layout)

    def load(self, path: str | None, *, need_layouts: bool = True) -> Wave:
        """The checked wave of the JSON file at `path`, or of the tables when there is none.

        Without `need_layouts`, zones may lack a layout, since a worker may hold it.
        """
        _check_one_standard_input([path or "", *self.paths])
        if self.wave_id == "":
            raise InputError("--wave-id is empty")
        wave = self._of_tables(need_layouts) if path is None else self._of_json(path, need_layouts)
        wave = wave.with_rules(self.whole_orders, self.complete_orders)
        return replace(wave, wave_id=self.wave_id) if self.wave_id else wave

    def load_with_plan(self, files: list[str]) -> tuple[Wave, Plan]:
        """The wave and plan of `WaveAndPlan`. Tables have no id of their own, so they take the plan's."""
        from ..schemas import read_plan

        if len(files) != (1 if self.has_tables else 2):
            raise InputError("give WAVE and PLAN, or PLAN with --orders, --stock, --products and --layout")
        _check_one_standard_input([*files, *self.paths])
        wave, plan = self.load(None if self.has_tables else files[0]), read_plan(files[-1])
        return replace(wave, wave_id=plan.wave_id) if self.has_tables and not self.wave_id else wave, plan

    def _of_json(self, path: str, need_layouts: bool) -> Wave:
        from ..schemas import read_layouts, read_wave
        from ..schemas.text import name_of, naming, read_bytes
        from ..schemas.wave_json import check_without_layouts, parse_wave_json, with_layouts

        if self.has_tables:
            raise InputError("give either a wave file or --orders, --stock and --products, not both")
        if path.lower().endswith((".csv", ".tsv", ".xlsx", ".xls")):
            raise InputError(f"{name_of(path)}: give tables as --orders, --stock and --products")
        layouts = read_layouts(self.layout) if self.layout else []
        if need_layouts:
            return read_wave(path, layouts)
        data = read_bytes(path)
        with naming(name_of(path)):
            wave = with_layouts(parse_wave_json(data), layouts)
            check_without_layouts(wave)
        return wave

    def _of_tables(self, need_layouts: bool) -> Wave:
        from ..schemas import read_layouts
        from ..schemas.wave_tables import Reading, read_tables

        if not self.has_tables:
            raise InputError("give a wave file, or --orders, --stock, --products and --layout")
        if not (self.orders and self.stock and (self.layout or not need_layouts)):
            wanted = ("orders", "stock", "products", "layout")[: 4 if need_layouts else 3]
            missing = [f"--{name}" for name in wanted if not getattr(self, name)]
            raise InputError(f"a wave from tables also needs {' and '.join(missing)}")
        layouts = read_layouts(self.layout) if self.layout else []
        reading = Reading(self.location_pattern, self.column or (), self.decimal, need_layouts)
        reading = reading._replace(whole_orders=self.whole_orders, complete_orders=self.complete_orders)
        return read_tables(self.orders, self.stock, self.products, layouts, reading)


def _check_one_standard_input(paths: list[str]) -> None:
    if paths.count("-") > 1:
        raise InputError("only one file can come from standard input")


with_wave_flags = flag_group("source", WaveSource)
"""Gives a command the flags of `WaveSource` in place of its keyword parameter `source`."""
