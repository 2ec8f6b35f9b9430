"""Which column holds which field, by headers in English or Spanish."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..engine.model import InputError
from .sheets import Cell
from .text import quoted

_NAMES = {
    "order_id": "order id, order, order no, order number, order nr, order ref, orden, pedido, id orden, "
    "id pedido, orden id, pedido id, id de orden, id de pedido, n pedido, no pedido, nro pedido, "
    "no de pedido, numero de pedido, no orden, nro orden, numero de orden",
    "sku": "sku, sku id, sku code, item, item id, item no, item number, item code, product, product id, "
    "product code, article, articulo, producto, codigo, codigo de articulo, codigo de producto, referencia",
    "quantity": "quantity, qty, units, cantidad, cant, unidades, qty ordered, ordered qty, order qty",
    "area": "area, zone, zona",
    "floor": "floor, piso, planta",
    "aisle": "aisle, calle, pasillo",
    "bay": "bay, estanteria",
    "location": "location, location code, location id, bin, bin location, ubicacion",
}
_IN_STOCK = "available, qty available, available qty, disponible, on hand, qty on hand, stock, existencias"
_MEASURES = {
    "weight": "weight, unit weight, gross weight, peso, peso unitario, peso bruto",
    "volume": "volume, vol, unit volume, volumen, volumen unitario",
    "length": "length, depth, largo, longitud, profundidad",
    "width": "width, ancho, anchura",
    "height": "height, alto, altura",
}
_SIDES = {"cm": 1, "mm": 0.1, "m": 100, "in": 2.54}
UNITS: dict[str, dict[str, float]] = {
    "weight": {"kg": 1, "g": 0.001, "lb": 0.45359237},
    "volume": {"l": 1, "m3": 1000, "cm3": 0.001, "ft3": 28.316846592},
    "length": _SIDES,
    "width": _SIDES,
    "height": _SIDES,
}
"""For each measure, its units and how many kilos, litres or centimetres each is."""
_SPELLINGS = {
    "kg": "kgs, kilos",
    "g": "gr, grams, gramos",
    "lb": "lbs",
    "l": "lt, litres, liters, litros, dm3",
    "cm3": "ml, cc",
    "in": "inches",
}


class Meaning(NamedTuple):
    field: str
    unit: str = ""


Meanings = dict[str, Meaning]
"""By folded header."""


def fold(header: str) -> str:
    """The letters and digits alone, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header[:200]))).casefold()


def _meanings() -> Meanings:
    known = {fold(name): Meaning(field) for field, names in _NAMES.items() for name in names.split(",")}
    for field, names in _MEASURES.items():
        for name in names.split(","):
            known[fold(name)] = Meaning(field)
            for unit in UNITS[field]:
                for spelling in filter(None, (unit, *_SPELLINGS.get(unit, "").split(","))):
                    for link in ("", "in", "en"):
                        known[fold(name + link + spelling)] = Meaning(field, unit)
    return known


_MEANINGS = _meanings()
STOCK_MEANINGS = {fold(name): Meaning("quantity") for name in _IN_STOCK.split(",")}
"""Headers that name the quantity in a table of stock, but not in one of orders."""


def stated_headers(flags: Iterable[str]) -> Meanings:
    """The meanings that `FIELD=HEADER` flags give."""
    stated = {}
    for flag in flags:
        field, _, header = flag.partition("=")
        if fold(field) not in _MEANINGS or not fold(header):
            fields = ", ".join([*_NAMES, *(f"{name}_{next(iter(units))}" for name, units in UNITS.items())])
            raise InputError(f"--column {quoted(flag)} must be FIELD=HEADER, with a field among {fields}")
        stated[fold(header)] = _MEANINGS[fold(field)]
    return stated


def claims(row: Sequence[Cell], stated: Meanings, local: Meanings) -> dict[str, list[tuple[int, str]]]:
    """For each field, the columns of the row with the best claim to it, and their units.

    A stated header beats all others, and `sku` or `order_id` beats a looser name such as `product`.
    """
    ranked: dict[str, list[tuple[int, int, str]]] = {}
    for column, cell in enumerate(row):
        header = fold(cell) if isinstance(cell, str) else ""
        if meaning := stated.get(header) or local.get(header) or _MEANINGS.get(header):
            exact = header in ("sku", "orderid", "area", "floor", "aisle", "location")
            rank = 0 if header in stated else 1 if exact or meaning.unit else 2
            ranked.setdefault(meaning.field, []).append((rank, column, meaning.unit))
    return {
        field: [(column, unit) for rank, column, unit in found if rank == min(found)[0]]
        for field, found in ranked.items()
    }
