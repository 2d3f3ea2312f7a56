"""What a reader should know of how a table was read, in English and French."""

from collections.abc import Iterable

TEXTS = {
    "encoding": (
        "The file is not Unicode and was read as {0}, which gives {1}. If that is wrong, set the "
        "option encoding.",
        "Le fichier n'est pas en Unicode ; lu en {0}, il donne {1}. Si c'est faux, précisez "
        "l'option encoding.",
    ),
    "sheet": ("The table is on the sheet {0}.", "Le tableau est sur la feuille {0}."),
    "block": (
        "Rows {0} to {1} hold another kind of table, which is left out.",
        "Les lignes {0} à {1} forment un tableau d'une autre nature, qui est écarté.",
    ),
    "columns": ("Columns left out: {0}.", "Colonnes écartées : {0}."),
    "rows": ("Rows left out: {0}.", "Lignes écartées : {0}."),
    "taken": ("The column {0} is read as {1}.", "La colonne {0} est lue comme {1}."),
    "areas": ("These are read as areas: {0}.", "Ces libellés sont lus comme des zones : {0}."),
    "thousands": ("Numbers such as {0} are read as {1}.", "Un nombre tel que {0} est lu {1}."),
    "age": ("The age {0} is read as {1}.", "L'âge {0} est lu {1}."),
    "date": (
        "The date {0} is read as the age group {1}.",
        "La date {0} est lue comme le groupe d'âge {1}.",
    ),
    "open": (
        "The last age group, {0}, is taken to include all older ages.",
        "Le dernier groupe d'âge, {0}, est supposé inclure tous les âges supérieurs.",
    ),
    "overlap": (
        "Age groups that overlap the others are left out: {0}.",
        "Les groupes d'âge qui chevauchent les autres sont écartés : {0}.",
    ),
    "code": (
        "Very many people are aged {0}. If that is a code for unknown ages, write Unknown instead.",
        "Très nombreux sont ceux qui ont {0} ans. Si c'est le code des âges non déclarés, écrivez "
        "plutôt Non déclaré.",
    ),
    "groups": (
        "The areas do not all have the same age groups: compare {0} and {1}.",
        "Les zones n'ont pas toutes les mêmes groupes d'âge : comparez {0} et {1}.",
    ),
    "unknown age": (
        "{0} people of unknown age ({1}%) are spread over the ages of their area and sex, in "
        "proportion.",
        "{0} personnes d'âge non déclaré ({1} %) sont réparties au prorata entre les âges de leur "
        "zone et de leur sexe.",
    ),
    "unknown sex": (
        "{0} people of unknown or other sex are shared between males and females of their area, "
        "in proportion.",
        "{0} personnes de sexe non déclaré ou autre sont réparties au prorata entre les hommes et "
        "les femmes de leur zone.",
    ),
    "zero": (
        "Empty cells or absent rows read as zero: {0}.",
        "Cellules vides ou lignes absentes lues comme zéro : {0}.",
    ),
    "rounding": (
        "Some totals differ from their parts by rounding; the parts are used.",
        "Certains totaux diffèrent de leurs parties par l'arrondi ; les parties sont retenues.",
    ),
    "ignored": (
        "Totals that disagree with their parts, and are ignored: {0}, the first in {1}.",
        "Totaux en désaccord avec leurs parties, et ignorés : {0}, le premier en {1}.",
    ),
    "total": (
        "Left out as totals of other areas: {0}.",
        "Zones écartées, car totaux d'autres zones : {0}.",
    ),
    "perhaps total": (
        "Read as areas, though they may be totals of others: {0}. If they are, set the option "
        "total_area.",
        "Lues comme des zones, bien qu'elles puissent être des totaux : {0}. Si c'est le cas, "
        "précisez l'option total_area.",
    ),
    "residence": (
        "The population is the sum of these places of residence: {0}.",
        "La population est la somme de ces milieux de résidence : {0}.",
    ),
    "fractions": (
        "Counts such as {0} are small and not whole. If they are thousands, set the option scale.",
        "Des effectifs tels que {0} sont petits et non entiers. S'il s'agit de milliers, précisez "
        "l'option scale.",
    ),
}


def quoted(text: str) -> str:
    """A cell's text for a message: on one line, and not too long."""
    text = "".join(c if c.isprintable() else " " for c in text[:61])
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def some(names: Iterable[str], most: int = 6) -> str:
    """The first few of these names.

    >>> some("abc", 2)
    '"a", "b", ... (3)'
    """
    distinct = list(dict.fromkeys(names))
    more = f", ... ({len(distinct)})" if len(distinct) > most else ""
    return ", ".join(map(quoted, distinct[:most])) + more
