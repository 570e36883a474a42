"""Finding what a table of specimens holds: its columns, its unit of length and its words for the sexes.

Each function takes what is plain, and raises an error that names the argument to give where it cannot be sure.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

import pandas as pd

from .. import checks
from ..biology.size import CENTIMETRES

MEASURE_NAMES = {"total": r"s?tl|lt|(stretched )?total length", "fork": r"fl|fork( length)?"}
MEASURE_NAMES["precaudal"] = r"pcl|pre ?caudal( length)?"
COLUMN_NAMES = {
    "age": r"(final |agreed |consensus |estimated )?(age|edad|idade)( ?(agreed?|final|consensus|estimated?))?",
    "length": "|".join(["length|len|size|longitud|talla|comprimento|longueur", *MEASURE_NAMES.values()]),
    "sex": r"sex[eo]?|gender",
    "maturity": r"(is )?mat(ure|urity)?( (stage|status))?|(uter\w* )?stage",
    "litter": r"litter( size)?|embs?|((n|no|number)( of)? )?(embryos|pups)",
}
SEX_WORDS = {
    "female": ["f", "female", "females", "fem", "♀", "h", "hembra", "fêmea", "femea", "femelle"],
    "male": ["m", "male", "males", "♂", "macho", "mâle"],
}


def _words(header: object) -> list[str]:
    return re.findall(r"[^\W_]+", str(header).lower())


def _bare(header: object) -> str:
    """A header without its unit or punctuation."""
    return " ".join(word for word in _words(header) if word not in (*CENTIMETRES, "in", "y", "yr", "yrs", "years"))


def as_words(column: pd.Series) -> pd.Series:
    """Each cell in lower case, with 1.0 as "1" and a missing value as ""."""
    return (
        column.astype(object).where(column.notna(), "").map(lambda cell: str(cell).strip().lower().removesuffix(".0"))
    )


def named_column(table: pd.DataFrame, role: str, name: str) -> str:
    spelt = {" ".join(str(header).lower().split()): header for header in table.columns}
    checks.one_of(f"{role} column", key := " ".join(str(name).lower().split()), spelt)
    return spelt[key]


def likely_columns(table: pd.DataFrame, pattern: str) -> list[str]:
    return [header for header in table.columns if re.fullmatch(pattern, _bare(header)) and table[header].notna().any()]


def find_column(table: pd.DataFrame, role: str, given: str | bool | None) -> str | None:
    """The column for a role: the one ``given``, none if that is False, or else the only plainly named one."""
    if given is False:
        return None
    if given is not None:
        return named_column(table, role, str(given))
    found = likely_columns(table, COLUMN_NAMES[role])
    if len(found) > 1:
        raise ValueError(f"{', '.join(found)} could each be the {role} column. Choose one, as in {role}={found[0]!r}")
    if not found and role in ("length", "sex"):
        otherwise = ". If sex was not recorded, sex=False lets every animal stand for a female" if role == "sex" else ""
        columns = ", ".join(map(str, table.columns))
        raise ValueError(f"no column is plainly named {role}. Give {role}= one of: {columns}{otherwise}")
    return found[0] if found else None


def measure_of(header: str) -> str | None:
    return next((measure for measure, pattern in MEASURE_NAMES.items() if re.fullmatch(pattern, _bare(header))), None)


def unit_of(header: str, lengths: pd.Series) -> str:
    """From the header, or else from sizes that are sharks in only one unit."""
    if stated := [word for word in _words(header) if word in CENTIMETRES]:
        return stated[-1]
    small, large = lengths.quantile([0.02, 0.98])
    if large < 8:
        return "m"
    if 10 <= small <= 120 and large <= 700:
        return "cm"
    if small >= 150 and large > 700:
        return "mm"
    raise ValueError(f"most of {header} lies from {small:.4g} to {large:.4g}, in cm or in mm. Say which with unit=")


def read_sexes(column: pd.Series, female: str | float | None) -> pd.Series:
    """ "female", "male" or "" for each animal. If ``female`` is a code, the commonest other code is male."""
    cells = as_words(column)
    sexes = {word: sex for sex, words in SEX_WORDS.items() for word in words}
    found = list(cells[cells != ""].value_counts().index)
    if female is not None:
        checks.one_of("code for females", code := as_words(pd.Series([female]))[0], found)
        sexes |= dict.fromkeys([other for other in found if other != code][:1], "male") | {code: "female"}
    elif not any(word in sexes for word in found):
        raise ValueError(f"the sexes are written as {', '.join(found[:8])}. Say which is female, with female=")
    return cells.map(sexes).fillna("")


def read_numbers(column: pd.Series) -> pd.Series:
    """A cell that is not a number becomes missing. 21+ is 21, and 61,5 is 61.5."""
    if not pd.api.types.is_numeric_dtype(column):
        column = as_words(column).str.removesuffix("+").str.replace(r",(?=\d{1,2}$)", ".", regex=True)
    return pd.to_numeric(column, errors="coerce").astype(float)


def matching(table: pd.DataFrame, where: Mapping[str, object]) -> pd.Series:
    """Which rows have, in each column of ``where``, its value or one of its list of values."""
    chosen, filtered = pd.Series(True, table.index), []
    for name, wanted in where.items():
        filtered.append(named_column(table, "where", name))
        cells = as_words(table[filtered[-1]])
        for value in (words := as_words(pd.Series(checks.listed(wanted), dtype=object))):
            checks.one_of(f"value of {name}", value, cells.unique()[:1000])
        chosen &= cells.isin(words)
    if not chosen.any():
        raise ValueError(f"no row has all of {dict(where)}")
    for header in set(likely_columns(table, r"(species|spp?|especie|taxon)( (name|code))?")) - set(filtered):
        if len(kinds := table.loc[chosen, header].dropna().groupby(as_words(table[header])).first().tolist()) > 1:
            raise ValueError(
                f"the table holds several species ({', '.join(map(str, kinds[:12]))}). Choose one, as in "
                f"where={{{header!r}: {kinds[0]!r}}}"
            )
    return chosen
