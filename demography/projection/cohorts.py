"""The cohort-component projection."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from demography.ages.arrays import as_array, check_labels, check_survival, check_year_order
from demography.ages.schedules import Array, whole_number
from demography.errors import InputError, check_choice, warn
from demography.messages import msg
from demography.projection.blocks import BLOCK_CELLS, crew, parts
from demography.projection.step import TIMINGS, step


@dataclass(frozen=True, eq=False)
class Projection:
    """A projected population and the events that made it.

    The change in each step equals births less deaths plus net migration, for each sex.

    Attributes
    ----------
    population
        Shaped ``(..., steps + 1, sex, age)``, starting with the base.
    births, deaths, net_migration
        Shaped ``(..., steps, sex)``.
    unmet_emigration
        Emigrants who were asked for but did not exist, in the same shape.
    """

    population: Array
    births: Array
    deaths: Array
    net_migration: Array
    unmet_emigration: Array

    def __repr__(self) -> str:
        *batch, times, _, ages = self.population.shape
        return f"Projection of {times - 1} steps and {ages} ages, batch {tuple(batch)}"


_LIMITS = {
    "population": (0, np.inf),
    "survival": (0, 1),
    "fertility": (0, 15),
    "sex_ratio_at_birth": (50, 200),
    "migrants": (-np.inf, np.inf),
}


def _check(array: Array, name: str) -> None:
    low, high = _LIMITS[name]
    # Read as unsigned integers, negative and missing values exceed all others: one pass finds them.
    if low == 0 and array.view(np.uint64).max() <= np.float64(min(high, 1e308)).view(np.uint64):
        return
    with np.errstate(invalid="ignore", over="ignore"):
        if low == -np.inf and np.isfinite(array.sum()):
            return
    least, most = array.min(), array.max()
    if not (low <= least and most <= high and np.isfinite(least) and np.isfinite(most)):
        raise InputError(
            msg(
                "{name} has values that are missing or outside {low:g} to {high:g}.",
                name,
                low,
                high,
            ),
            msg("Rates are per person, and the sex ratio at birth is per 100 girls."),
        )


def _fitted(values: ArrayLike, name: str, shape: tuple[int, ...]) -> Array:
    """The values with `shape` as their last axes, or an error."""
    array = as_array(values, name)
    try:
        if not array.size or (len(shape) > 1 and array.ndim and array.shape[-1] != shape[-1]):
            raise ValueError
        return np.broadcast_to(array, (*array.shape[: -len(shape)], *shape))
    except ValueError:
        raise InputError(
            msg("{name} has the shape {shape}.", name, array.shape),
            msg("Its last axes should be {shape}, with a value for every age, if only 0.", shape),
        ) from None


def _in_cache(array: Array, name: str) -> Array:
    """One block's values for one step, checked, and laid out as `step` likes them."""
    array = array[tuple(slice(None if apart else 1) for apart in array.strides[:1])]
    if array.strides[0] != array.itemsize:
        array = np.asfortranarray(array)
    _check(array, name)
    return array


def _run(base: Array, given: dict[str, Array], timing: str) -> list[Array]:
    """The columns of a `Projection`. Here the steps come first, and then a batch axis."""
    steps, cells = len(given["survival"]), base.shape
    shapes = [(*cells, steps + 1), *[(*cells[:-1], steps)] * 4]
    people, *events = (np.moveaxis(np.empty(shape, order="F"), -1, 0) for shape in shapes)

    def work(block: slice) -> None:
        people[0, block] = now = np.asfortranarray(base[block])
        _check(now, "population")
        for t in range(steps):
            rates = {name: _in_cache(each[t, block], name) for name, each in given.items()}
            if rates["fertility"][..., 0].any():
                mend = msg("Give fertility for all ages from 0.")
                raise InputError(msg("The first age group has births."), mend)
            now, *counts = step(now, migrants=rates.pop("migrants", None), timing=timing, **rates)
            people[t + 1, block] = now
            for column, count in zip(events, counts, strict=True):
                column[t, block] = count

    # Arrays that must be turned are copied, so the cache holds half as many of their cells.
    turned = any(each.strides[1] > each.itemsize for each in given.values() if each.ndim > 2)
    blocks = parts(len(base), BLOCK_CELLS // (base[0].size * (1 + turned)))
    with crew(len(blocks)) as share:
        list(share(partial(work, block) for block in blocks))
    return [np.moveaxis(people, 0, -3), *(np.moveaxis(each, 0, -2) for each in events)]


def project(
    population: ArrayLike,
    *,
    steps: int,
    survival: ArrayLike,
    fertility: ArrayLike,
    sex_ratio_at_birth: ArrayLike = 105,
    migrants: ArrayLike = 0,
    timing: str = "even",
) -> Projection:
    r"""Project a population by sex and age, one step being as long as an age group is wide.

    Each cohort survives into the next age, :math:`P_{a,t} = P_{a-1,t-1} S_a`, and births are the
    fertility rates times the mean of the women at the start and the end of the step.

    Axes before those named are batches (areas, scenarios, random draws) and broadcast together.
    An assumption without its ``steps`` axis is constant. Sex is male, then female. A large
    batch is quickest with its longest axis first, in Fortran order. Values go by position, and
    pandas labels that contradict their positions are refused.

    Parameters
    ----------
    population
        ``(..., sex, age)``; the last age is open.
    steps
        How many steps to take.
    survival
        ``(..., steps, sex, age + 1)``: from birth into the first age, into each next age, and
        last within the open group. With one value an age, as `LifeTable.survival_ratios` gives,
        the last serves the last two groups.
    fertility
        ``(..., steps, age)``: births per woman during one step.
    sex_ratio_at_birth
        ``(..., steps)``: boys per 100 girls.
    migrants
        ``(..., steps, sex, age)``: net migrants during one step.
    timing
        ``"even"``: migrants move throughout the step and are counted by age when they move, as in
        Spectrum. ``"end"``: they all move at its end. ``"halves"``: half move at each end.

    Warns
    -----
    DemographyWarning
        If emigration would take more people than a cohort has. The cohort is left empty.

    Examples
    --------
    >>> people = [[100, 80, 50], [100, 80, 50]]
    >>> result = project(people, steps=1, survival=[1, 0.9, 0.5], fertility=[0, 2, 0],
    ...                  sex_ratio_at_birth=100)
    >>> result.population[1, 1].tolist()
    [85.0, 90.0, 65.0]
    """
    check_choice(msg("timing of migration"), timing, TIMINGS)
    steps = whole_number(steps, "steps", 1)
    check_labels(population=population, survival=survival, fertility=fertility, migrants=migrants)
    check_year_order(sex_ratio_at_birth, "sex_ratio_at_birth")
    check_year_order(fertility, "fertility")
    base, ratios = as_array(population, "population"), as_array(survival, "survival")
    check_survival(survival, ratios)
    migrants = as_array(migrants, "migrants")
    if base.ndim < 2 or base.shape[-2] != 2 or base.shape[-1] < 2:
        raise InputError(
            msg("population has the shape {shape}.", base.shape),
            msg("Its last axes should be 2 sexes and age; .T turns a table with sexes across."),
        )
    ages = base.shape[-1]
    if ratios.shape[-1:] == (ages,):
        ratios = np.concatenate([ratios, ratios[..., -1:]], axis=-1)
    base = _fitted(base, "population", (2, ages))
    stated = {
        "survival": (ratios, (steps, 2, ages + 1)),
        "fertility": (fertility, (steps, ages)),
        "sex_ratio_at_birth": (sex_ratio_at_birth, (steps,)),
    }
    if migrants.ndim:
        stated["migrants"] = (migrants, (steps, 2, ages))
    elif migrants != 0:
        raise InputError(
            msg("migrants is one number, which does not say their sex or age."),
            msg("Spread it over both: migrants * people / people.sum(), where people is an array."),
        )
    given = {name: _fitted(values, name, shape) for name, (values, shape) in stated.items()}
    batches = (base.shape[:-2], *(given[k].shape[: -len(v[1])] for k, v in stated.items()))
    try:
        batch = np.broadcast_shapes(*batches)
    except ValueError:
        raise InputError(
            msg("The batch axes {batches} do not match.", batches),
            msg("Give each axis one length, or length 1."),
        ) from None

    axes = batch or (1,)
    for name, (_, shape) in stated.items():
        given[name] = np.moveaxis(np.broadcast_to(given[name], axes + shape), len(axes), 0)
    columns = _run(np.broadcast_to(base, (*axes, 2, ages)), given, timing)
    result = Projection(*(column if batch else column[0] for column in columns))
    if unmet := result.unmet_emigration.sum():
        warn(
            msg(
                "Emigration emptied some cohorts: {unmet:,.1f} of the emigrants did not exist.",
                unmet,
            )
        )
    return result
