"""A route's load vector in kernels: what a job adds to it, and what the search charges for it."""

from ...arrays import Int32s2, Ints2
from ...carts import FULL, LINES, ORDERS
from ...jit import Records, inline, step
from .instance import Instance
from .simd import PART, QUANTITY

Load = tuple[float, float, float, float, float]
"""A load vector as a tuple, which a kernel keeps in registers."""
NOTHING: Load = (0.0, 0.0, 0.0, 0.0, 0.0)


@inline
def load_of(holder: Records) -> Load:
    """The load of a route or of a job."""
    load = holder.load
    return load[0], load[1], load[2], load[3], load[4]


@inline
def plus(a: Load, b: Load, times: float) -> Load:
    return (
        a[0] + times * b[0],
        a[1] + times * b[1],
        a[2] + times * b[2],
        a[3] + times * b[3],
        a[4] + times * b[4],
    )


@inline
def store(holder: Records, load: Load) -> None:
    vector = holder.load
    vector[0], vector[1], vector[2], vector[3], vector[4] = load


@inline
def fullness(load: Load) -> float:
    """The share that a load takes of the limit that it is nearest to."""
    return max(load[0], load[1], load[2], load[3], load[4])


@inline
def legal(load: Load) -> bool:
    return fullness(load) <= FULL


@inline
def _excess(route: Records, share: float, soft: float) -> float:
    over, beyond = share - soft, share - FULL
    over, beyond = over if over > 0 else 0.0, beyond if beyond > 0 else 0.0
    ticks: float = route.stiffness * over * over + route.overload_rate * beyond
    return ticks


@inline
def penalty(route: Records, load: Load) -> float:
    """What a load costs a route: a parabola beyond its soft limits, and a charge beyond the real ones."""
    soft = route.soft
    sizes = _excess(route, load[0], soft[0]) + _excess(route, load[1], soft[1])
    if load[2] + load[3] + load[4] == 0:
        return sizes
    return (
        sizes
        + _excess(route, load[2], soft[2])
        + _excess(route, load[3], soft[3])
        + _excess(route, load[4], soft[4])
    )


@inline
def shares_counts(instance: Instance) -> bool:
    """Whether jobs can share a line or an order that a cart has a limit on."""
    return instance.legs.constants.line_share + instance.legs.constants.order_share > 0


@inline
def added_load(instance: Instance, table: Int32s2, route: Records, part: int) -> Load:
    """What the job of this part adds to a route that has no pick of the job."""
    own, constants = instance.parts[part], instance.legs.constants
    job = instance.jobs[own.job]
    load = load_of(job)
    if not shares_counts(instance):
        return load
    line, order = constants.line_share * (job.end - job.first), constants.order_share
    for column in range(route.start + 1, route.start + route.size + 1):
        other = instance.parts[table[PART, column]]
        line, order = line * (other.line != own.line), order * (other.order != own.order)
    return load[0], load[1], load[2], line, order


@inline
def pick_load(instance: Instance, table: Int32s2, column: int) -> Load:
    """A pick's share of its job's load, by units."""
    job = instance.jobs[instance.parts[table[PART, column]].job]
    return plus(NOTHING, load_of(job), table[QUANTITY, column] / job.units)


@step
def recount(instance: Instance, table: Int32s2, route: Records, marks: Ints2) -> None:
    """Work out a route's load from its picks. `marks` has a row of zeros for lines, and one for orders."""
    load, columns = NOTHING, range(route.start + 1, route.start + route.size + 1)
    for column in columns:
        load = plus(load, pick_load(instance, table, column), 1.0)
    store(route, load)
    if shares_counts(instance):
        for column in columns:
            part = instance.parts[table[PART, column]]
            route.load[LINES] += instance.legs.constants.line_share * (1 - marks[0, part.line])
            route.load[ORDERS] += instance.legs.constants.order_share * (1 - marks[1, part.order])
            marks[0, part.line] = marks[1, part.order] = 1
        for column in columns:
            part = instance.parts[table[PART, column]]
            marks[0, part.line] = marks[1, part.order] = 0
