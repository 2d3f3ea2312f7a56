"""The headings of assumptions and indicators, in English or French."""

import re

from demography.reading.columns import Column
from demography.reading.headings import dimension
from demography.reading.words import FILLERS, SEXES, TOTALS, tokens

# Each quantity, with the phrases that name it. The first that fits a heading is taken.
_NAMES = {
    "internal_migrants": r"(internal|internes?|interieures?|inter ?regionale?s?)",
    "migrants": r"migra\w+",
    "under_five": r"under (five|5)|u 5 mr?|5 q 0|q 5|infanto(?: -)? juvenile|moins (de )?(5|cinq)",
    "infant_mortality": r"infant|infantile|imr|tmi|1 q 0|q 1",
    "e0": r"\be 0|\beo\b|expectancy|esperance",
    "tfr": r"\b(tfr|isf|icf|fertility|fecondite|(children|enfants) (per woman|par femme))",
    "urban_share": r"\burba\w+",
    "cbr": r"\b(cbr|tbn|natalite|birth rate)",
    "cdr": r"\b(cdr|tbm|death rate|brut de mortalite)",
    "births": r"\b(births|naissances)",
    "deaths": r"\b(deaths|deces)",
}
_KINDS = {"ratio": {"ratio", "rapport"}, "difference": {"difference", "diff", "ecart"}}
# What may stand beside a quantity's name without making it another.
_WORDS = """net nets nette nettes solde migration migrations migrants migratoire international
    internationale internationales internationaux external externe exterieure abroad etranger from
    rate taux indice synthetique conjoncturel index life vie at birth naissance a mortality
    mortalite quotient share part proportion percent pourcent pourcentage pct cent population per
    pour mille thousand % ‰ 1 000 1000 persons personnes annual annuel annuelle to with avec nation
    national nationale pays crude brut children enfants woman femme fertility fecondite tfr isf e 0
"""
_BESIDE = {*FILLERS, *TOTALS, *SEXES, *_KINDS["ratio"], *_KINDS["difference"], *_WORDS.split()}


def heading_role(column: Column) -> str:
    """A role such as ``area``, ``tfr``, ``e0_male``, ``migration_rate`` or ``tfr_ratio``.

    It is empty unless every word of the heading is understood.

    >>> names = "Espérance de vie (femmes)", "Rapport ISF", "Taux de migration interne", "TFR 2010"
    >>> [heading_role(Column(0, 0, (name,), [])) for name in names]
    ['e0_female', 'tfr_ratio', 'internal_migration_rate', '']
    """
    text = " ".join(word for word, _ in tokens(column.name))
    name = next((name for name, pattern in _NAMES.items() if re.search(pattern, text)), "")
    said = set(re.sub(_NAMES[name], " ", text).split()) if name else set()
    if not name or said - _BESIDE:
        return dimension(column.name)
    sexes = {SEXES[word] for word in said if word in SEXES} - {"both"}
    sexes = set() if name == "tfr" else {"male" if sex == "m" else sex for sex in sexes}
    kinds = [kind for kind, own in _KINDS.items() if said & own]
    if name.endswith("migrants") and said & {"rate", "taux", "‰", "%", "mille", "thousand", "1000"}:
        name = name.replace("migrants", "migration_rate")
    return "_".join([name, *sorted(sexes), *kinds])
