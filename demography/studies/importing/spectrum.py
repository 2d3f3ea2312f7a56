"""A study that reproduces the projection in a Spectrum file."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array, age_labels, by_age
from demography.ages.splitting import split_ages
from demography.errors import InputError
from demography.messages import joined, msg, shown
from demography.mortality.models import E0_RANGE, FAMILIES, model_columns
from demography.mortality.separation import coale_demeny_child
from demography.reading.spectrum import AGES, Spectrum, read_spectrum
from demography.studies.importing.calendar import YEAR_END
from demography.studies.importing.draft import Draft

CLOSE = 0.002  # the gap from Spectrum's totals within which a projection counts as reproduced


def with_aids(file: Spectrum) -> Array:
    """The survival ratios, less the share of each cohort that died of AIDS in Spectrum's run."""
    before = np.concatenate([file.population[:1], file.population[:-1]])
    boys = file.sex_ratio_at_birth / (100 + file.sex_ratio_at_birth)
    born = file.births[:, None] * np.stack([boys, 1 - boys], axis=-1)
    cohorts = np.concatenate([born[..., None], before[..., :-1]], axis=-1)
    cohorts[..., -1] += before[..., -1]
    dying = np.divide(file.aids_deaths, cohorts, out=0 * cohorts, where=cohorts > 0).clip(0, 0.5)
    return np.maximum(file.survival - dying[..., [*range(AGES), -1]], 0.01)


def death_rates(survival: Array) -> Array:
    """Rates by sex, at ages 0 to 80 and 81+, whose life table has nearly these survival ratios.

    The ratios give the person-years. Solving for the survivors exactly would make them zigzag, so
    each is put between the person-years on its two sides, and the errors do not add up with age.
    """
    lived = survival[..., :-1].cumprod(axis=-1)
    within = np.minimum(survival[..., -1:], 0.97)
    lived = np.concatenate([lived, lived[..., -1:] * within / (1 - within)], axis=-1)
    alive = np.ones_like(lived)
    alive[..., 1:-1] = np.sqrt(lived[..., :-2] * lived[..., 1:-1])
    alive[..., -1] = lived[..., -2] * np.sqrt(survival[..., -2])
    # Infants die early in the year, so they take Coale and Demeny's factor, as a life table does.
    # Where a country's differs, age 1 is kept to twice the deaths that the year after it implies.
    least = 1 - alive[..., 2] - 4 * (lived[..., 1] - alive[..., 2])
    first = np.empty_like(lived[..., 0])
    for k, sex in enumerate(SEXES):
        dying = lost = 1 - lived[..., k, 0]
        for _ in range(8):
            share = coale_demeny_child(dying, sex, "west")[..., 0]
            dying = np.clip(lost / (1 - share), least[..., k], 1 - lived[..., k, 1])
        alive[..., k, 1], first[..., k] = 1 - dying, 1 - dying * (1 - share)
    lived[..., :-1] = (alive[..., :-1] + alive[..., 1:]) / 2
    lived[..., 0] = first
    return -np.diff(alive, append=0) / lived


def _nearest_family(file: Spectrum) -> str:
    """The model whose mortality by five-year group is most like the file's in its last year."""

    def hazards(survival: Array) -> Array:
        return np.log(-np.log(survival[: AGES - 1]).reshape(-1, 5).sum(axis=1) + 1e-6)

    def distance(family: str) -> float:
        gaps = []
        for sex, e0, own in zip(SEXES, file.e0[-1].clip(*E0_RANGE), file.survival[-1], strict=True):
            lived = model_columns(family, sex, np.array([e0]))[1][0]
            gaps.append(hazards(lived / np.append(1, lived[:-1])) - hazards(own))
        return float(np.abs(gaps).sum())

    return min(FAMILIES, key=distance)


def _single_ages(percent: Array) -> Array:
    """Beers's split is linear, so shares that are negative can be lifted above zero and back."""
    lift = 100 + 10 * np.abs(percent).max()
    single = split_ages(by_age(percent + lift, range(0, AGES, 5)), "beers").to_numpy()
    return single - np.append(np.full(AGES - 1, lift / 5), lift)


def _long(column: str, values: Array, digits: int, **labels: object) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    text = [np.format_float_positional(x, digits, trim="-") for x in values.ravel()]
    return pd.DataFrame({column: text}, index).reset_index()


def _percentages(values: Array, years: Array, block: str, path: Path) -> Array:
    total = values.sum(axis=-1, keepdims=True)
    if (wrong := np.argwhere(np.abs(total - 100) > 10)).size:
        problem = msg(
            "The percentages of {year} add up to {total:.4g}.",
            years[wrong[0, 0]],
            total[*wrong[0]],
        )
        raise InputError(problem, msg("Make them 100 in Spectrum."), file=path, place=block)
    return 100 * values / total


def _schedule(years: Array, values: Array) -> list[str]:
    """A line a year, less the years that lie on the straight line between their neighbours."""
    bends = np.abs(np.diff(values, 2, prepend=np.inf, append=np.inf)) > 1e-9
    return [f"{year} = {x:.10g}" for year, x in zip(years[bends], values[bends], strict=True)]


def _opening(draft: Draft, file: Spectrum) -> None:
    draft.comment(
        msg(
            "A projection from Spectrum {version}. Edit it as any other study; the manual's page "
            "on projection studies has every key. Values by year are at the end of this file.",
            file.version,
        )
    )
    title = [msg("from Spectrum")]
    if file.aids_deaths.any():
        title.append(msg("its AIDS deaths replayed"))
        draft.remark(
            msg(
                "AIDS deaths are replayed, not modelled: those that Spectrum saved are added to "
                "the death rates. Nothing here checks them, or makes them respond to treatment."
            )
        )
    if file.calendar_years:
        title.append(YEAR_END)
        draft.remark(
            msg(
                "This version of Spectrum counts in calendar years, so the populations are those "
                "of 31 December."
            )
        )
    left = [
        msg("any urban and rural figures"),
        msg("HIV infections and treatment"),
        msg("the notes on sources"),
    ]
    if file.other_modules:
        left.append(msg("the modules numbered {numbers}", ", ".join(map(str, file.other_modules))))
    if file.adjusted:
        left.append(msg("this file's adjustment to a given population"))
    if file.covid:
        left.append(msg("this file's COVID-19 deaths"))
    draft.remark(msg("Not carried over: {things}.", joined(", ", left)))
    if not file.valid:
        draft.remark(msg("Spectrum had not marked the results in this file as up to date."))
    named = msg("{name} ({details})", file.name, joined(", ", title))
    draft.begin(draft.name(partial(shown, named)), file.years[0], file.years[-1])


def _mortality(draft: Draft, file: Spectrum) -> None:
    def rates(name: str, survival: Array) -> str:
        labels = {"year": file.years, "sex": SEXES, "age": age_labels(range(AGES + 1))}
        return f"rates = {draft.table(name, _long('mx', death_rates(survival), 8, **labels))}"

    draft.section("[mortality]", msg("Death rates per person, from Spectrum's survival ratios."))
    if file.aids_deaths.any():
        draft.add(rates("death_rates_with_replayed_aids.csv", with_aids(file)))
        draft.comment(
            msg("Do not add mortality.hiv to these rates: AIDS deaths would be counted twice.")
        )
        draft.comment(
            msg(
                "Or, in place of that line, the same without AIDS, which can take mortality.hiv. "
                "With these or a model, AIDS deaths are not replayed: take that out of the title "
                "and of the name under [compare], and of their translations at the end."
            )
        )
        draft.add("# " + rates("death_rates_without_aids.csv", file.survival))
    else:
        draft.add(rates("death_rates.csv", file.survival))
    draft.comment(
        msg(
            "Or, in place of rates, a model and life expectancies. This model is the nearest to "
            "the file's last year, and these are some of Spectrum's life expectancies, without "
            "AIDS; they do not reproduce its projection."
        )
    )
    draft.add(f'# model = "{_nearest_family(file)}"')
    some = sorted({*range(0, len(file.years), 10), len(file.years) - 1})
    for sex, e0 in zip(SEXES, file.e0.T, strict=True):
        draft.add(f"# e0.{sex} = {{ {', '.join(f'{file.years[t]} = {e0[t]:.1f}' for t in some)} }}")


def _migration(draft: Draft, file: Spectrum, path: Path) -> None:
    # The ages of a year and sex without migrants may be left empty.
    idle = (file.migrants == 0) & (np.abs(file.migrant_pattern.sum(axis=-1) - 100) > 10)
    pattern = np.where(idle[..., None], 100 / 17, file.migrant_pattern)
    pattern = _percentages(pattern, file.years, "<MigrAgeDist MV2>", path)
    single = np.apply_along_axis(_single_ages, -1, pattern)
    table = _long("percent", single, 5, year=file.years, sex=SEXES, age=age_labels(range(AGES)))
    draft.section(
        "[migration]",
        msg(
            "Each age's part of the net migrants, from Spectrum's five-year groups by Beers's "
            "method. It is negative at an age that moves against the total."
        ),
    )
    draft.add(f"age_pattern = {draft.table('migrant_ages.csv', table)}")
    draft.comment(
        msg(
            "These percentages suit each year's own net only, and are huge where it is near zero. "
            "If you change net migrants, change age_pattern too: replace those years' rows in the "
            "table, or, for all years, put this in place of that line:"
        )
    )
    draft.add('# age_pattern = "rogers-castro"')
    draft.add(f'timing = "{"end" if file.calendar_years else "even"}"')


def _agreement(draft: Draft, totals: pd.Series, path: Path) -> str:
    ours = draft.tried(path).population()
    if len(totals) < 2:
        return msg("The file has no saved results, so the study could not be checked against it.")
    gaps = (ours / totals - 1).abs()
    if gaps.max() <= CLOSE:
        return msg(
            "The study's total population is within {gap:.2%} of Spectrum's in every year.",
            np.ceil(gaps.max() * 1e4) / 1e4,
        )
    return msg(
        "The study does NOT reproduce Spectrum's totals: it is {gap:.2%} from them in {year}. "
        "Project and save the file again in Spectrum, and see what is not carried over.",
        gaps.max(),
        int(gaps.idxmax()),
    )


def from_spectrum(path: Path, language: str) -> Draft:
    """The study of a .PJNZ file, which has been run and compared with the file's results."""
    draft, file = Draft(language), read_spectrum(path)
    years = file.years
    _opening(draft, file)
    people = _long("population", file.population[0], 2, sex=SEXES, age=age_labels(range(AGES)))
    draft.add(f"population = {draft.table('population.csv', people)}")

    percent = _percentages(file.fertility_pattern, years, "<ASFR MV>", path)
    pattern = _long("percent", percent, 5, year=years, age=age_labels(range(15, 55, 5))[:-1])
    draft.section("[fertility]", msg("Each age group's part of total fertility."))
    draft.add(f"age_pattern = {draft.table('fertility_pattern.csv', pattern)}")
    _mortality(draft, file)
    yearly = [
        ("fertility.tfr", file.tfr, msg("Children per woman.")),
        ("fertility.sex_ratio_at_birth", file.sex_ratio_at_birth, msg("Boys per 100 girls.")),
    ]
    if file.migrants.any():
        _migration(draft, file, path)
        net = msg(
            "Arrivals less departures, in persons a year. If you change them, change age_pattern "
            "under [migration] too."
        )
        yearly += [(f"migration.net.{s}", file.migrants[:, k], net) for k, s in enumerate(SEXES)]

    totals = pd.Series(file.population.sum(axis=(1, 2)), years).loc[lambda total: total > 0]
    if len(totals) > 1:
        saved = _long("population", totals.to_numpy(), 2, year=totals.index)
        called = msg("Spectrum {version}, as saved", file.version)
        if file.aids_deaths.any():
            called = msg("Spectrum {version} (its AIDS deaths replayed here)", file.version)
        source = draft.name(partial(shown, called))
        draft.section("[compare]", msg("Spectrum's own results, which stay as they are."))
        draft.add(f"{source} = {draft.table('spectrum_totals.csv', saved)}")
    for key, values, comment in yearly:
        draft.section(f"[{key}]", comment)
        draft.add(*_schedule(years, values))
    draft.remarks.append(shown(verdict := _agreement(draft, totals, path), language))
    draft.add("")
    draft.comment(msg("When this study was made: {verdict}", verdict))
    return draft
