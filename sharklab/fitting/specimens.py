"""A field study's table, with one row for each animal, and the life history that it gives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..biology.growth import GrowthCurve
from ..biology.size import CENTIMETRES, MEASURES, LengthLength
from ..results import FrozenMap, Result, Table, assign
from ..stock.life_history import LifeHistory
from ..typedefs import Uncertain
from ..uncertainty.distributions import Normal, Uniform
from . import specimen_columns as columns
from .growth import GrowthFit, fit_growth
from .maturity import MaturityFit, fit_maturity
from .measurements import FitError
from .reproduction import LitterFit, MaternityFit, fit_litter, fit_maternity
from .specimen_slips import likely_slips

# What a table of specimens may lack, and where a biologist would find it.
WHERE_TO_FIND = {
    "litter_size": "Count the embryos in pregnant females, or look in a study of the species' reproduction",
    "cycle_years": "It is 2 if about half of the mature females are pregnant, and 1 if nearly all are",
    "natural_mortality": "Use an M from tagging, or estimators such as ['dureuil', 'frisk']",
    "age_at_maturity": "Stage some females, or look in a study of the species' reproduction",
    "max_age": "Look for the oldest age in ageing or tagging studies of the species",
}
FISHED_SAMPLE = "A fished sample understates longevity, because fishing removes the oldest sharks."
FEWEST_FOR_A_LINE = 10


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Specimens(Result):
    """A table with one row for each animal, such as ``read_table`` gives. See lesson 08.

    Plainly named columns, the unit of length and the words for the sexes are found unaided. Show the result to see
    what was taken. Where that cannot be sure, an error asks for the argument. Rows are counted from 1.

    Args:
        table: The animals.
        age: The column of ages, in years. Here and for other columns, False means that none is to be used.
        length: The column of lengths, in the ``unit`` "mm", "cm" or "m". All results are in cm.
        measure: What that length is: "total", "fork" or "precaudal".
        conversion: A ``LengthLength`` that turns that measure into the one that you want results in.
        fill_from: Another column of lengths. A missing length is estimated from it, by a line through the rest.
        sex: The column of sexes. ``female`` is the code for a female, if it is not a usual word.
        maturity: The column of maturity. ``mature_from`` is the first mature stage, if it holds stages.
        litter: The column with the number of embryos.
        where: Use only the rows with these values, such as ``{"species": "BTP", "year": [2008, 2009]}``.
        leave_out: Rows not to use.
        name: The stock. By default, the values of ``where``.

    Attributes:
        animals: The sex, age, length in cm, maturity and litter of each row that is used.
        taken: For each argument, the value that was given or found.

    >>> sharks = sl.Specimens(sl.read_table(sl.sample_path()))
    >>> sharks.taken["unit"], round(sharks.growth("female").curve.linf)
    ('cm', 284)
    """

    name: str
    taken: Mapping[str, Any]
    _animals: pd.DataFrame
    _other_lengths: pd.DataFrame
    _set_aside: list[tuple[int, str]]
    _remarks: list[str]

    def __init__(
        self,
        table: pd.DataFrame,
        *,
        age: str | bool | None = None,
        length: str | None = None,
        unit: str | None = None,
        measure: str | None = None,
        conversion: LengthLength | None = None,
        fill_from: str | None = None,
        sex: str | bool | None = None,
        female: str | float | None = None,
        maturity: str | bool | None = None,
        mature_from: str | float | None = None,
        litter: str | bool | None = None,
        where: Mapping[str, object] | None = None,
        leave_out: Iterable[int] = (),
        name: str = "",
    ) -> None:
        if not isinstance(table, pd.DataFrame):
            raise ValueError(f"table is a {type(table).__name__}, but it must be a table: open a file with read_table")
        table, where = table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row")), dict(where or {})
        wanted = " and ".join(f"{column} is {value}" for column, value in where.items())
        chosen = columns.matching(table, where)
        unwanted = {checks.whole("a row of leave_out", row, 1, len(table)) for row in leave_out}
        aside = [(row, f"Only rows where {wanted} are used.") for row in table.index[~chosen]]
        aside += [(row, "You left it out.") for row in sorted(unwanted)]
        table = table[chosen & ~table.index.isin(unwanted)]
        given = {"age": age, "length": length, "sex": sex, "maturity": maturity, "litter": litter}
        taken: dict[str, Any] = {role: columns.find_column(table, role, column) for role, column in given.items()}
        assign(self, _set_aside=aside, _remarks=[], _animals=pd.DataFrame(index=table.index))

        for role in ("age", "length", "litter"):
            self._animals[role] = self._numbers(table, role, taken[role])
        self._animals["maturity"] = table[taken["maturity"]] if taken["maturity"] else np.nan
        self._animals["sex"] = columns.read_sexes(table[taken["sex"]], female) if taken["sex"] else "female"
        for row in table.index[self._animals["sex"] == ""]:
            aside.append((row, "Its sex is not known, so it is in no fit for one sex."))
        taken |= self._lengths_in_cm(table, taken["length"], unit, measure, conversion, fill_from)
        name = name or ", ".join(map(str, where.values()))
        if any(columns.as_words(table[header]).eq("simulated").all() for header in table) and "imulated" not in name:
            name = f"{name or 'Sharks'} (simulated)"
        assign(self, name=name, taken=FrozenMap(taken | {"mature_from": mature_from}))

    def _numbers(self, table: pd.DataFrame, role: str, header: str | None) -> pd.Series | float:
        if header is None:
            return np.nan
        values, filled = columns.read_numbers(table[header]), table[header].notna()
        usable = np.isfinite(values) & ((values > 0) if role == "length" else (values >= 0))
        if 2 * usable.sum() <= filled.sum():
            raise ValueError(f"the column {header} is taken for the {role}, but few of its cells are such a number")
        for row in table.index[filled & ~usable]:
            self._set_aside.append((row, f"Its {role} is written '{table[header][row]}', which is not used."))
        if role != "litter":
            self._set_aside.extend(
                (row, f"It has no {role}, so it is in no fit that needs one.") for row in table.index[~filled]
            )
        return values.where(usable)

    def _lengths_in_cm(
        self,
        table: pd.DataFrame,
        header: str,
        unit: str | None,
        measure: str | None,
        conversion: LengthLength | None,
        fill_from: str | None,
    ) -> dict[str, str]:
        lengths = self._animals["length"]
        others = [each for each in columns.likely_columns(table, columns.COLUMN_NAMES["length"]) if each != header]
        assign(self, _other_lengths=table[others].apply(columns.read_numbers))
        unit = unit or columns.unit_of(header, lengths)
        checks.one_of("unit", unit, CENTIMETRES)
        if not (measure := measure or columns.measure_of(header)):
            measure = "total"
            self._remarks.append("The lengths are taken for total lengths. If they are not, give measure=.")
        checks.one_of("measure", measure, MEASURES)
        if fill_from is not None:
            other = columns.read_numbers(table[columns.named_column(table, "fill_from", fill_from)])
            both, gaps = lengths.notna() & (other > 0), lengths.isna() & (other > 0)
            if both.sum() < FEWEST_FOR_A_LINE:
                raise ValueError(f"only {both.sum()} animals have both {header} and {fill_from}, too few for a line")
            slope, intercept = np.polyfit(other[both], lengths[both], 1)
            lengths = lengths.mask(gaps, intercept + slope * other)
            self._set_aside[:] = [(row, why) for row, why in self._set_aside if not (gaps.get(row) and "length" in why)]
            self._remarks.append(f"{gaps.sum():,} missing lengths are {intercept:.4g} + {slope:.4g} × {fill_from}.")
        lengths = lengths * CENTIMETRES[unit]
        if conversion is not None:
            checks.instance("conversion", conversion, LengthLength)
            source, ends = measure, [end.split("_")[0] for end in (conversion.x, conversion.y)]
            measure = ends[0] if ends[1] == source else ends[1]
            lengths[lengths.notna()] = conversion.convert(to=f"{measure}_cm", **{f"{source}_cm": lengths.dropna()})
            self._remarks.append(f"Each {source} length is converted to {measure} length.")
        self._animals["length"] = lengths
        return {"unit": unit, "measure": measure}

    @property
    def animals(self) -> pd.DataFrame:
        """The sex, age, length in cm, maturity and litter of each row that is used."""
        return self._animals.copy()

    @property
    def set_aside(self) -> pd.DataFrame:
        """Each row that is left out of some or all of the fits, and why."""
        return pd.DataFrame(sorted(self._set_aside), columns=["row", "why"]).set_index("row")

    @cached_property
    def _slips(self) -> dict[int, str]:
        return dict(sorted(likely_slips(self._animals, self._other_lengths)))

    @property
    def suspects(self) -> pd.DataFrame:
        """The animals that look like typing mistakes. They stay in the fits until you name them in ``leave_out``."""
        return pd.DataFrame({"why": self._slips}).rename_axis("row")

    def _of(self, sex: str | None, *roles: str) -> list[pd.Series]:
        for role in roles:
            if not self.taken[role]:
                raise FitError(f"no column of {role} was found. If the table has one, name it with {role}=")
        if sex is not None:
            checks.one_of("sex", sex, columns.SEX_WORDS)
        rows = self._animals if sex is None else self._animals[self._animals["sex"] == sex]
        return [rows[role] for role in roles]

    def growth(self, sex: str | None = "female", **options: Any) -> GrowthFit:
        """``fit_growth``, with its ``options``, for "female", "male", or None for all animals."""
        age, length = self._of(sex, "age", "length")
        return fit_growth(age, length, **options)

    def maturity(self, sex: str | None = "female", by: str = "length") -> MaturityFit:
        """``fit_maturity``, by "length" or "age"."""
        checks.one_of("by", by, ["length", "age"])
        x, mature = self._of(sex, by, "maturity")
        try:
            return fit_maturity(x, mature, by=by, mature_from=self.taken["mature_from"])
        except ValueError as error:
            if self.taken["mature_from"] is not None or "mature_from=" not in str(error):
                raise
            stages = sorted(set(columns.as_words(mature).str.upper()) - {""})
            raise ValueError(
                f"the column {self.taken['maturity']} holds the stages {', '.join(stages[:12])}, and not mature or "
                "immature. Look up the first mature stage in the study's methods, and give it as mature_from="
            ) from None

    def maternity(self, maternal_from: str | float, by: str = "length", p_max: float | None = None) -> MaternityFit:
        """``fit_maternity``, where the stages from ``maternal_from`` on will give birth this season."""
        checks.one_of("by", by, ["length", "age"])
        x, stage = self._of("female", by, "maturity")
        return fit_maternity(x, stage, by, p_max, maternal_from=maternal_from)

    def litter(self) -> LitterFit:
        """``fit_litter``, for the pregnant females."""
        return fit_litter(*self._of("female", "length", "litter"))

    def longevity(self, growth: GrowthFit | GrowthCurve | None = None) -> Table:
        """The oldest female, beside the ages at which the females' curve, or ``growth``, nears L∞."""
        growth = self.growth() if growth is None else growth
        curve = growth.curve if isinstance(growth, GrowthFit) else growth
        curve = curve.replace(**{name: checks.central(value) for name, value in curve.parameters.items()})
        years = {"oldest female": self._of("female", "age")[0].max()}
        years |= {f"age at {share:.0%} of L∞": curve.longevity(share) for share in (0.95, 0.99)}
        notes = [FISHED_SAMPLE, "An age from the curve is only as good as its L∞. In Python, choose one as max_age."]
        return Table("Longevity", pd.DataFrame({"years": years}), notes)

    def _litter_input(self) -> tuple[LitterFit | Normal, str]:
        fit = self.litter()
        if fit.litter.size >= FEWEST_FOR_A_LINE and fit.p < 0.05:
            return fit, fit.title
        return fit.mean, f"The mean of {fit.litter.size:,} litters, which show no clear trend with length"

    def _longevity_input(self, growth: GrowthFit | GrowthCurve) -> tuple[Uncertain, str]:
        years = self.longevity(growth)["years"].round(1)
        oldest, later = float(years.iloc[0]), years[years > years.iloc[0]]
        if later.empty:
            return oldest, f"The oldest female. {FISHED_SAMPLE}"
        return Uniform(oldest, later.iloc[0]), f"From the oldest female to the {later.index[0]}. {FISHED_SAMPLE}"

    def life_history(self, **inputs: Any) -> LifeHistory:
        """The females' ``LifeHistory``, with part years, mid-year mortality and the uncertainty of each fit.

        ``inputs`` are those of ``LifeHistory``, and take the place of what the table gives. Growth and maturity by
        length are fitted. Litter size is a line if 10 or more litters show a trend with length, and otherwise
        their mean. Longevity runs from the oldest female to the next estimate of ``longevity``. Nothing is ever
        filled in from another shark: what is missing is asked for.
        """
        sources = {name: "Given by the analyst" for name in inputs if name not in ("name", "sources")}
        missing = {name: "" for name in ("cycle_years", "natural_mortality") if name not in inputs}
        if isinstance(inputs.get("age_at_maturity"), MaternityFit):
            missing.pop("cycle_years", None)
        elif "gestation_years" not in inputs:
            sources["gestation_years"] = "Not given, so births start at maturity. That makes r too high"
        if "growth" not in inputs:
            inputs["growth"] = self.growth()
        from_table = {
            "age_at_maturity": lambda: (self.maturity(), ""),
            "litter_size": self._litter_input,
            "max_age": lambda: self._longevity_input(inputs["growth"]),
        }
        for name, fit in from_table.items():
            try:
                if name not in inputs:
                    inputs[name], sources[name] = fit()
            except FitError as error:
                missing[name] = f" (the table cannot give it: {error})"
        if missing:
            needs = [f"Give {name}{why}. {WHERE_TO_FIND[name]}." for name, why in missing.items()]
            raise ValueError("\n".join(needs))
        sources |= {name: value.title for name, value in inputs.items() if isinstance(value, Table)}
        odd = [row for row in self._slips if self._animals["sex"][row] == "female"]
        if odd and isinstance(inputs["growth"], GrowthFit):
            rows = ", ".join(map(str, odd[:10])) + ", …" * (len(odd) > 10)
            sources["growth"] += f". The data include rows that may be typing mistakes: {rows}"
        usual = {"name": self.name, "part_years": True, "mortality_at": "middle"}
        usual["length_measure"] = self.taken["measure"]
        sources |= inputs.pop("sources", {})
        arguments: dict[str, Any] = usual | inputs
        return LifeHistory(**arguments, sources=sources)

    def to_frame(self) -> pd.DataFrame:
        """For each kind of data, its column and how many females and males have it."""
        rows = {}
        for role in columns.COLUMN_NAMES:
            present = self._animals.loc[self._animals[role].notna(), "sex"]
            counts = {"females": present.eq("female").sum(), "males": present.eq("male").sum()}
            rows[role] = {"column": self.taken[role] or "none", **counts}
        return pd.DataFrame(rows).T

    def _title(self) -> str:
        return f"{self.name or 'Specimens'}: {len(self._animals):,} animals"

    def _notes(self) -> list[str]:
        notes = [f"Lengths are read as {self.taken['unit']}. Results are in cm of {self.taken['measure']} length."]
        if self.taken["mature_from"] is not None:
            notes.append(f"Animals are mature from stage {self.taken['mature_from']}.")
        for why, count in self.set_aside["why"].value_counts().head(6).items():
            notes.append(f"{count:,} {'row' if count == 1 else 'rows'} set aside: {why}")
        notes += ["In Python, .set_aside lists those rows."] if self._set_aside else []
        notes += [
            f"Row {row} may be a typing mistake, but is used. {why}" for row, why in list(self._slips.items())[:5]
        ]
        notes += [f"All {len(self._slips):,} such rows are in suspects."] if len(self._slips) > 5 else []
        return notes + self._remarks
