"""The fits and the life history that a field study's table gives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from .. import checks, table_notes
from ..biology.growth import GrowthCurve
from ..biology.size import LengthLength
from ..messages import Message, Remedy
from ..results import FrozenMap, Table
from ..stock.life_history import LifeHistory
from . import specimen_columns as columns
from . import whole_ages
from .growth import GrowthFit, fit_growth
from .maturity import MaturityFit, fit_maturity
from .maturity_codes import Stages
from .measurements import FitError
from .reproduction import LitterFit, MaternityFit, fit_litter, fit_maternity
from .specimen_inputs import BEYOND_THE_OLDEST, FISHED_SAMPLE, TableFits, life_history_of
from .specimen_summary import SpecimenSummary
from .specimen_table import Reading, read_specimens

T = TypeVar("T")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Specimens(SpecimenSummary):
    """A table with one row for each animal, such as ``read_table`` gives. See lesson 08.

    Plainly named columns, the unit of length and the words for the sexes are found unaided. Show the result to see
    what was taken. Where that cannot be sure, an error asks for the argument. Animals are numbered from 1,
    in the table's order. That number is not the row of the sheet, which messages give beside it.

    Args:
        table: The animals.
        age: The column of ages, in the ``age_unit`` "years", "months", "weeks" or "days". Here and for other
            columns, False means that none is to be used.
        length: The column of lengths, in the ``unit`` "mm", "cm", "m", "in" or "ft". All results are in cm.
        measure: What that length is: "total", "fork" or "precaudal", or "disc" for a ray's width.
        conversion: A ``LengthLength`` that turns that measure into the one that you want results in.
        fill_from: Another column of lengths. A missing length is estimated from it, by a line through the rest.
        sex: The column of sexes. ``female`` and ``male`` are their codes, if those are not usual words.
        maturity: The column of maturity. ``mature_from`` is the first mature stage, if it holds stages. Or
            ``mature_stages`` lists the mature ones. ``unstaged`` has the codes for an animal that was not examined.
        litter: The column with the number of embryos.
        where: Use only the rows with these values, such as ``{"species": "BTP", "year": [2008, 2009]}``.
        leave_out: The numbers of the animals not to use.
        name: The stock. By default, the values of ``where``.
        age_offset: Years to add to every age. If it is not given and every age is whole, ``life_history`` takes the
            ages for counts of bands and adds half a year. Fits that you ask for directly then use the ages as written.

    Attributes:
        animals: The sex, age, length in cm, maturity and litter of each row that is used.
        taken: For each argument, the value that was given or found.

    >>> sharks = sl.Specimens(sl.read_table(sl.sample_path()))
    >>> sharks.taken["unit"], round(sharks.growth("female").curve.linf)
    ('cm', 284)
    """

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
        age_offset: float | None = None,
        age_unit: str | None = None,
        male: str | float | None = None,
        mature_stages: Stages = (),
        unstaged: Stages = (),
    ) -> None:
        headers = {"age": age, "length": length, "sex": sex, "maturity": maturity, "litter": litter}
        where = {} if where is None else dict(where)
        reading = Reading(
            headers, unit, measure, conversion, fill_from, female, male, where, leave_out, age_unit, age_offset
        )
        with checks.collected_warnings() as raised:
            read = read_specimens(table, reading)
        stages = dict(
            mature_from=mature_from, mature_stages=checks.listed(mature_stages), unstaged=checks.listed(unstaged)
        )
        if not name:
            name = ", ".join(map(str, where.values()))
        super().__init__(
            name=_labelled(name, read.is_simulated),
            taken=FrozenMap({**read.taken, **stages, "age_offset": age_offset}),
            _table=read,
            _warnings=(*table_notes.warnings_of(table), *raised),
        )

    def _of(self, sex: str | None, *roles: str) -> list[pd.Series]:
        for role in roles:
            if self.taken[role] is None:
                raise FitError(Message(f"no column of {role} was found", Remedy(role, when="If the table has one")))
        animals = self._table.animals
        if sex is not None:
            checks.one_of("sex", sex, columns.SEX_WORDS)
            animals = animals[animals["sex"] == sex]
        return [animals[role] for role in roles]

    def growth(self, sex: str | None = "female", **options: Any) -> GrowthFit:
        """``fit_growth``, with its ``options``, for "female", "male", or None for all animals."""
        age, length = self._of(sex, "age", "length")
        return fit_growth(age, length, **options)

    def maturity(self, sex: str | None = "female", by: str = "length") -> MaturityFit:
        """``fit_maturity``, by "length" or "age"."""
        checks.one_of("by", by, ["length", "age"])
        x, mature = self._of(sex, by, "maturity")
        stages = {name: self.taken[name] for name in ("mature_from", "mature_stages", "unstaged")}
        return fit_maturity(x, mature, by=by, **stages)

    def maternity(self, maternal_from: str | float, by: str = "length", p_max: float | None = None) -> MaternityFit:
        """``fit_maternity``, where the stages from ``maternal_from`` on will give birth this season."""
        checks.one_of("by", by, ["length", "age"])
        x, stage = self._of("female", by, "maturity")
        return fit_maternity(x, stage, by, p_max, maternal_from=maternal_from, unstaged=self.taken["unstaged"])

    def litter(self) -> LitterFit:
        """``fit_litter``, for the pregnant females."""
        return fit_litter(*self._of("female", "length", "litter"))

    def _oldest_female(self) -> float:
        return float(self._of("female", "age")[0].max())

    def longevity(self, growth: GrowthFit | GrowthCurve | None = None) -> Table:
        """The oldest female, beside the ages at which the females' curve, or ``growth``, nears L∞."""
        growth = self.growth() if growth is None else growth
        curve = growth.curve if isinstance(growth, GrowthFit) else growth
        curve = curve.replace(**{name: checks.central(value) for name, value in curve.parameters.items()})
        years = {"oldest female": self._oldest_female()}
        years |= {f"age at {share:.0%} of L∞": float(curve.longevity(share)) for share in (0.95, 0.99)}
        notes = [
            FISHED_SAMPLE,
            f"Unless you give a longevity, it runs from the oldest female's age to {BEYOND_THE_OLDEST:g} times that. "
            "The ages from the curve are only for comparison, because a small error in L∞ moves them a long way.",
        ]
        return Table("Longevity", pd.DataFrame({"years": years}), notes)

    def for_life_history(self, fit: T) -> T | GrowthFit | MaturityFit:
        """One of this table's fits as ``life_history`` uses it: made again, if half a year is added to the ages."""
        return whole_ages.with_older_ages(fit, self._table.animals, self._table.years_to_add)

    def _growth_of_older_females(self, **options: Any) -> GrowthFit:
        age, length = self._of("female", "age", "length")
        return fit_growth(age + self._table.years_to_add, length, **options)

    def life_history(self, **inputs: Any) -> LifeHistory:
        """The females' ``LifeHistory``, with part years, mid-year mortality and the uncertainty of each fit.

        ``inputs`` are those of ``LifeHistory``, and take the place of what the table gives. Growth and maturity by
        length are fitted, and ``length_cv`` is the scatter about the growth curve. ``l0`` and ``priors`` go on to the
        fit of growth. Litter size is a line if 10 or more litters show a trend with length, and otherwise their mean.
        Longevity is triangular, from the oldest female's age, where it peaks, to 1.3 times that. Nothing is filled in
        from another shark: what is missing is asked for.

        Where every age is whole, half a year is added to each, unless the table was given an ``age_offset``. A fit of
        this table that you hand in is then made again with those ages.
        """
        sexes = self._table.animals["sex"]
        fits = TableFits(
            growth=self._growth_of_older_females,
            maturity=self.maturity,
            litter=self.litter,
            oldest_female=self._oldest_female,
            with_older_ages=self.for_life_history,
            years_to_add=self._table.years_to_add,
            odd_females=[number for number in self._slips if sexes[number] == "female"],
        )
        inputs["name"] = _labelled(inputs.get("name", self.name), self._table.is_simulated)
        return life_history_of(fits, {"length_measure": self.taken["measure"], **inputs}, set(inputs), self._evidence())


def _labelled(name: str, is_simulated: bool) -> str:
    if is_simulated and "simulated" not in name.lower():
        return f"{name} (simulated)" if name else "Sharks (simulated)"
    return name
