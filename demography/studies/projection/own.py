"""Each area's and region's assumptions, from its own keys, the spreadsheet and the level above."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError, check_choice
from demography.messages import Name, msg
from demography.projection.assumptions import Migration, Rates
from demography.projection.calibration import Calibration
from demography.projection.indicators import rate_indicators
from demography.studies.fields import Section, key_path, on_years, overlaid
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.limits import LIMITS
from demography.studies.projection.places import Places
from demography.studies.projection.rates import assumed_migration, assumed_rates, at
from demography.studies.projection.settings import (
    Area,
    Fertility,
    Mortality,
    Moves,
    ProjectionSettings,
)
from demography.studies.projection.sheet import (
    EMPTY,
    MOVES,
    Anchor,
    Path,
    Paths,
    read_sheet,
    relative_paths,
)

Part = TypeVar("Part", bound=Section)
_NOTHING = Area()
# The keys of an area that state each quantity outright.
OUTRIGHT = {
    "tfr": ("fertility.tfr", "fertility.determinants"),
    "under_five": ("mortality.under_five", "mortality.rates"),
    "urban_share": ("urban.share",),
} | {f"e0_{sex}": (f"mortality.e0.{sex}", "mortality.rates") for sex in SEXES}
_STEMS = {key: stem for stem, key in MOVES.items()}


def _has(section: Any, key: str) -> bool:
    for name in key.split("."):
        if section is None or name not in section.model_fields_set:
            return False
        section = getattr(section, name)
    return True


def _over(shared: Part, own: Section | Mapping[str, Any] | None) -> Part:
    if not own:
        return shared
    layer = own.model_dump(exclude_unset=True) if isinstance(own, Section) else own
    merged = overlaid(type(shared), shared.model_dump(exclude_unset=True), layer)
    return type(shared).model_validate(merged)


def _filled(
    fertility: Fertility, mortality: Mortality, fit: Calibration, year: int
) -> tuple[Fertility, Mortality]:
    """The settings, with the fitted values wherever they give none."""
    found = fit.estimates.to_dict()
    missing = ["sex_ratio_at_birth"] + ([] if fertility.determinants else ["tfr"])
    births = {name: found[name] for name in missing if getattr(fertility, name) is None}
    e0 = {sex: {year: found[f"e0_{sex}"]} for sex, stated in mortality.e0 if stated is None}
    return (
        fertility.model_copy(update=births),
        mortality.model_copy(update={"e0": mortality.e0.model_copy(update=e0)}),
    )


def paths_of(settings: ProjectionSettings, places: Places, inputs: Inputs) -> dict[str, Paths]:
    """The paths of each area and region. Its own keys prevail over the spreadsheet."""
    given, sheet = settings.areas, dict[str, Paths]()
    if source := given.assumptions:
        same = "sheet", repr(source), tuple(places.areas), given.parent
        sheet = inputs.once(lambda: read_sheet(source, places, inputs), *same)
    found = {name: dict(paths) for name, paths in sheet.items()}
    for name, own in given.own.items():
        with at(place := key_path("areas", "own", name)):
            check_choice(msg("area"), name, [*places.areas, *places.regions])
        paths = found.setdefault(name, {})
        taken = {each for each, keys in OUTRIGHT.items() if any(_has(own, key) for key in keys)}
        for key, stem in _STEMS.items():
            if _has(own, f"{key}.net") or _has(own, f"{key}.rate"):
                taken |= {f"{key}_rate", *(f"{stem}_{sex}" for sex in SEXES)}
        for each in taken:
            paths.pop(each, None)
        for kind, table in (("ratio", own.ratio), ("difference", own.difference)):
            stated = [(key, value) for key, value in table or () if value is not None]
            relative = relative_paths(kind, stated, settings.base_year, place)
            if twice := taken & relative.keys():
                problem = msg("The area states {name} in two ways.", min(twice))
                raise InputError(problem, msg("Remove one."), place=relative[min(twice)].place)
            paths |= relative
            taken |= relative.keys()
    return found


class Own:
    """The assumptions of the total and of each area and region, for the years of `inputs`."""

    def __init__(
        self,
        settings: ProjectionSettings,
        places: Places,
        paths: Mapping[str, Paths],
        inputs: Inputs,
        fits: Mapping[str, Calibration],
        ages: int,
    ) -> None:
        self.settings, self.places, self.paths = settings, places, paths
        self.inputs, self.fits, self.ages = inputs, fits, ages
        self._stated = {"total": (settings.fertility, settings.mortality)}
        # An area with only its own e0 has this mortality's balance of children and adults.
        self._like: dict[str, Mortality] = {}
        self._levels: dict[str, dict[str, Array]] = {}

    def _keys(self, name: str) -> Area:
        return self.settings.areas.own.get(name, _NOTHING)

    def _above(self, name: str) -> str:
        return self.places.parents.get(name, "total")

    def states(self, name: str) -> tuple[bool, bool]:
        """Whether it has a fertility of its own, and a mortality."""
        keys, paths = self._keys(name), self.paths.get(name, {}).keys()
        deaths = keys.mortality or paths & {"under_five", "e0_male", "e0_female"}
        fitted = name in self.fits
        return bool(keys.fertility or "tfr" in paths or fitted), bool(deaths or fitted)

    def _path(self, name: str, quantity: str, nation: Array, above: Array) -> Array:
        path, years = self.paths[name][quantity], self.inputs.years
        both = self.levels("total")["e0"] if quantity.startswith("e0") else None
        values = path.on_years(years, nation, above, both)
        low, high, _ = LIMITS[quantity.removesuffix("_female").removesuffix("_male")]
        for t in np.flatnonzero((values < low) | (values > high))[:1]:
            problem = msg(
                "This gives {area} {name} = {value:.3g} in {year}, outside {low:g} to {high:g}.",
                *(Name(name), quantity, values[t], years[t], low, high),
            )
            raise _placed(
                InputError(
                    problem, msg("Bring it nearer to the nation's, and give no percentage.")
                ),
                path,
            )
        return values

    def _schedule(self, name: str, quantity: str) -> dict[int, float] | None:
        if not (path := self.paths.get(name, {}).get(quantity)):
            return None
        if all(anchor.kind == "value" for anchor in path.anchors.values()):
            return {year: anchor.value for year, anchor in path.anchors.items()}
        nation, above = (self.levels(each)[quantity] for each in ("total", self._above(name)))
        return _by_year(self.inputs, self._path(name, quantity, nation, above))

    def stated(self, name: str) -> tuple[Fertility, Mortality]:
        """Its fertility and mortality: its own, laid over those of the level above."""
        if name not in self._stated:
            (fertility, mortality), keys = self.stated(above := self._above(name)), self._keys(name)
            tfr, young = (self._schedule(name, quantity) for quantity in ("tfr", "under_five"))
            e0 = {str(sex): path for sex in SEXES if (path := self._schedule(name, f"e0_{sex}"))}
            births, deaths = {"tfr": tfr} if tfr else {}, dict[str, Any]({"e0": e0} if e0 else {})
            deaths |= {"under_five": young} if young else {}
            own = _over(mortality, keys.mortality)
            if deaths and not own.rates:  # they are checked already, and validation is slow
                own = own.model_copy(update=deaths | {"e0": own.e0.model_copy(update=e0)})
            else:
                own = _over(own, deaths)
            if mortality.rates and not own.rates and not own.model:
                # A summary cannot change a table of rates, so the model meets that table's others.
                levels = {k: _by_year(self.inputs, x) for k, x in self.levels(above).items()}
                e0 = {sex: levels[f"e0_{sex}"] for sex in SEXES}
                mortality = Mortality.model_validate({"e0": e0, "under_five": levels["under_five"]})
                own = _over(mortality, own)
            if not young and not _has(keys, "mortality.under_five"):
                if _has(keys, "mortality.model"):
                    own = _over(own, {"under_five": None})
                elif own.under_five and (own.e0 != mortality.e0 or above in self._like):
                    self._like[name] = self._like.get(above, mortality)
            fertility = _over(fertility, keys.fertility)
            plain = births and not fertility.determinants
            fertility = fertility.model_copy(update=births) if plain else _over(fertility, births)
            self._stated[name] = fertility, own
        return self._stated[name]

    def rates(self, name: str, *, aids: bool = True) -> Rates:
        """Its rates by year and age."""
        place = key_path("areas", "own", name)
        try:
            fertility, mortality = self.stated(name)
            if calibration := self.settings.calibration:
                fit = self.fits.get(name, self.fits["total"])
                fertility, mortality = _filled(fertility, mortality, fit, calibration.year)
            like = self._like.get(name)
            mortality = mortality if aids or not mortality.hiv else _over(mortality, {"hiv": None})
            return assumed_rates(fertility, mortality, self.inputs, self.ages, name, like)
        except InputError as error:
            paths = [path for q, path in self.paths.get(name, {}).items() if q[:2] in ("e0", "un")]
            if name == "total" or error.file or (error.place or "").startswith("areas."):
                raise
            if paths and not (error.place or "").startswith("fertility"):
                error.problem = msg("{area}: {problem}", Name(name), error.problem)
                raise _placed(error, paths[-1]) from None
            with at(place):
                raise

    def levels(self, name: str) -> dict[str, Array]:
        """The quantities that an area may state, as this one has them. They leave AIDS out."""
        if name not in self._levels:
            found = rate_indicators(self.rates(name, aids=False))
            self._levels[name] = {key: found[key] for key in ("tfr", "e0", "e0_male", "e0_female")}
            self._levels[name]["under_five"] = found["under_five_mortality"]
        return self._levels[name]

    def urban_share(self, name: str, nation: Array) -> Array:
        """Its stated urban share by year, or NaN."""
        if (urban := self._keys(name).urban) and urban.share is not None:
            return on_years(urban.share, self.inputs.years)
        if "urban_share" not in self.paths.get(name, {}):
            return np.nan * nation
        above = (
            self.urban_share(region, nation) if (region := self._above(name)) != "total" else nation
        )
        return self._path(name, "urban_share", nation, np.where(np.isnan(above), nation, above))

    def moves(self, name: str, key: str, share: Array) -> Migration | None:
        """Its `migration` or `internal_migration`; `share` is its part of the nation by sex."""
        stated, paths, years = (
            getattr(self._keys(name), key),
            self.paths.get(name, {}),
            self.inputs.years,
        )
        own = [paths.get(f"{_STEMS[key]}_{sex}") for sex in SEXES] + [paths.get(f"{key}_rate")]
        national = self.settings.migration if key == "migration" else None
        if not stated and not any(own):
            return None
        with at(key_path("areas", "own", name, key)):
            pattern = stated or Moves(
                age_pattern=national.age_pattern if national else "population"
            )
            found = assumed_migration(pattern, self.inputs, self.ages)
            whole = assumed_migration(national or Moves(), self.inputs, self.ages)
        if not any(own):
            return found
        # A year with a rate but no number, or the reverse, is not an empty one.
        usual = [*(whole.net * share).T, 0 * years if whole.rate is None else whole.rate]
        first = next(path for path in own if path)
        values = []
        for path, above, other in zip(own, usual, (own[2], own[2], own[0] or own[1]), strict=True):
            anchors = path.anchors if path else dict.fromkeys(first.anchors, EMPTY)
            instead = {t for t in anchors if other and other.anchors[t] != EMPTY}
            anchors = {
                t: Anchor("value") if one == EMPTY and t in instead else one
                for t, one in anchors.items()
            }
            values.append(Path(anchors).on_years(years, above, above))
        rate = values[2] if values[2].any() else None
        return Migration(np.stack(values[:2], axis=-1), found.shares, rate)


def _by_year(inputs: Inputs, values: Array) -> dict[int, float]:
    return dict(zip(inputs.years.tolist(), values.tolist(), strict=True))


def _placed(error: InputError, path: Path) -> InputError:
    return InputError(error.problem, error.mend, file=path.file or None, place=path.place)
