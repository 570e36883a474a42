"""Indirect estimators of natural mortality M, per year. Each is a plain function that broadcasts.

Ages are in years, lengths in cm, weights in grams, and K is von Bertalanffy's, per year. The docs'
catalogue is generated from these docstrings: keep their "Source:" and "Based on:" lines. A source is
known through the work named after "via"; "via software" means that the formula was checked against
independent programs, not against the paper.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..typedefs import Array, Number
from ..units import celsius, centimetres, grams, k_per_year, longevity_in_years

HOENIG = {"fish": (1.46, 1.01), "cetacean": (0.941, 0.873), "all": (1.44, 0.982)}
RIKHTER_EFANOV_OLDEST = (1.521 / 0.155) ** (1 / 0.72)


def _relative_length(length: ArrayLike, linf: ArrayLike) -> Array:
    ratio = checks.positive("length", length) / centimetres("linf", linf)
    if ratio.size and not 0.11 < ratio.max() < 2:
        checks.warn(f"length is {ratio.max():.3g} times linf: both must be the same measure, in cm, not mm or m")
    return ratio


def hoenig(max_age: ArrayLike, taxon: str = "fish") -> Number:
    """ln M = a − b ln t_max, with (a, b) = (1.46, 1.01) for "fish", (0.941, 0.873) for "cetacean" and
    (1.44, 0.982) for "all".

    Source: Hoenig 1983, via Cortés & Brooks 2005, Tsai et al. 2019 and FSA.

    Based on: lightly fished stocks of bony fishes (84), of cetaceans, or of those and molluscs together.

    >>> round(sl.mortality.hoenig(max_age=10), 2)
    0.42
    """
    checks.one_of("taxon", taxon, HOENIG)
    intercept, slope = HOENIG[taxon]
    return checks.plain(np.exp(intercept - slope * np.log(longevity_in_years(max_age))))


def survivor_rule(max_age: ArrayLike, surviving: ArrayLike = 0.01) -> Number:
    """M = −ln(surviving) / t_max: by default, 1% of a cohort reaches the maximum age.

    Source: Campana et al. 2001, via Tsai et al. 2019.

    Based on: a rule of thumb, fitted to no data.
    """
    share = checks.positive("surviving", surviving)
    checks.require("surviving", share, share < 1, "it must be a share below 1, such as 0.01")
    return checks.plain(-np.log(share) / longevity_in_years(max_age))


def then_longevity(max_age: ArrayLike) -> Number:
    """M = 4.899 t_max^−0.916.

    Source: Then et al. 2015, via FSA and fishmethods.

    Based on: over 200 species of fish.
    """
    return checks.plain(4.899 * longevity_in_years(max_age) ** -0.916)


def hamel_cope_longevity(max_age: ArrayLike) -> Number:
    """M = 5.40 / t_max, the median of a lognormal prior with a log-scale SD of 0.31.

    Source: Hamel & Cope 2022.

    Based on: the fishes of Then et al. 2015, refitted on a log scale.
    """
    return checks.plain(5.40 / longevity_in_years(max_age))


def dureuil(max_age: ArrayLike) -> Number:
    """M = −ln(0.0178) / t_max.

    Source: Dureuil et al. 2021, via software.

    Based on: elasmobranchs.
    """
    return survivor_rule(max_age, 0.0178)


def jensen_maturity(age_at_maturity: ArrayLike) -> Number:
    """M = 1.65 / t_mat.

    Source: Jensen 1996, via Cortés & Brooks 2005.

    Based on: theory of the trade-off between breeding and survival in fishes.
    """
    return checks.plain(1.65 / checks.positive("age_at_maturity", age_at_maturity))


def pardo(age_at_maturity: ArrayLike, max_age: ArrayLike) -> Number:
    """M = 2 / (t_mat + t_max): one over the average lifespan, taken as midway between maturity and longevity.

    Source: Pardo et al. 2016, via the code of Barrowclift and colleagues' study of devil rays.

    Based on: a rule of thumb for sharks and rays, which most papers on r_max use.

    >>> sl.mortality.pardo(age_at_maturity=5, max_age=15)
    0.1
    """
    return checks.plain(2 / (checks.positive("age_at_maturity", age_at_maturity) + longevity_in_years(max_age)))


def rikhter_efanov(age_at_maturity: ArrayLike) -> Number:
    """M = 1.521 / t_mat^0.72 − 0.155. From a maturity of 23.85 years that is not positive, which is an error.

    Source: Rikhter & Efanov 1976, via Cortés & Brooks 2005 and FSA.

    Based on: fish populations.
    """
    age = checks.positive("age_at_maturity", age_at_maturity)
    rule = f"Rikhter–Efanov is outside its range from {RIKHTER_EFANOV_OLDEST:.2f} years, where its M is negative"
    checks.require("age_at_maturity", age, age < RIKHTER_EFANOV_OLDEST, rule)
    return checks.plain(1.521 / age**0.72 - 0.155)


def jensen_growth(k: ArrayLike, ratio: float = 1.5) -> Number:
    """M = ratio × K, where the ratio is 1.5 or 1.6.

    Source: Jensen 1996, via Cortés & Brooks 2005 (1.5) and Beerkircher et al. 2003 (1.6).

    Based on: theory of the trade-off between breeding and survival in fishes.
    """
    return checks.plain(checks.positive("ratio", ratio) * k_per_year(k))


def pauly(linf: ArrayLike, k: ArrayLike, temperature: ArrayLike) -> Number:
    """log10 M = −0.0066 − 0.279 log10 L∞ + 0.6543 log10 K + 0.4634 log10 T, with T the mean water
    temperature in °C.

    Source: Pauly 1980, via Cortés & Brooks 2005 and FSA.

    Based on: 175 fish stocks.
    """
    warmth = celsius(temperature)
    return checks.plain(10**-0.0066 * centimetres("linf", linf) ** -0.279 * k_per_year(k) ** 0.6543 * warmth**0.4634)


def then_growth(linf: ArrayLike, k: ArrayLike) -> Number:
    """M = 4.118 K^0.73 L∞^−0.33.

    Source: Then et al. 2015, via FSA and fishmethods.

    Based on: over 200 species of fish.
    """
    return checks.plain(4.118 * k_per_year(k) ** 0.73 * centimetres("linf", linf) ** -0.33)


def hamel_cope_growth(k: ArrayLike) -> Number:
    """M = 1.55 K, the median of a lognormal prior with a log-scale SD of 0.85.

    Source: Hamel & Cope 2022.

    Based on: fishes.
    """
    return checks.plain(1.55 * k_per_year(k))


def frisk(k: ArrayLike) -> Number:
    """ln M = 0.42 ln K − 0.83.

    Source: Frisk et al. 2001, via software.

    Based on: elasmobranchs.
    """
    return checks.plain(np.exp(0.42 * np.log(k_per_year(k)) - 0.83))


def _chen_watanabe_inputs(k: ArrayLike, t0: ArrayLike) -> tuple[Array, Array]:
    start = checks.numbers("t0", t0)
    checks.require("t0", start, start < 0, "Chen–Watanabe is outside its range unless t0 is below 0")
    return k_per_year(k), start


def senescent_age(k: ArrayLike, t0: ArrayLike) -> Number:
    """a_s = t0 − ln(1 − e^(K t0)) / K, where Chen & Watanabe's early phase ends. It may be below 0."""
    rate, start = _chen_watanabe_inputs(k, t0)
    return checks.plain(start - np.log(-np.expm1(rate * start)) / rate)


def chen_watanabe_early(age: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Number:
    """M(x) = K / (1 − e^(−K (x − t0))), the early phase of :func:`chen_watanabe`."""
    rate, start = _chen_watanabe_inputs(k, t0)
    return checks.plain(rate / -np.expm1(-rate * (checks.numbers("age", age, 0) - start)))


def chen_watanabe_late(from_age: ArrayLike, max_age: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Number:
    """The late phase of :func:`chen_watanabe`: the mean of the early curve from ``from_age`` to t_max,
    ln[(e^(K t_max) − e^(K t0)) / (e^(K a) − e^(K t0))] / (t_max − a). If no years lie between, M(a)."""
    rate, start = _chen_watanabe_inputs(k, t0)
    first = checks.numbers("from_age", from_age, 0)
    last = longevity_in_years(max_age)
    span = np.where(last - first > 1e-6, last - first, np.nan)
    mean = rate + np.log(np.expm1(-rate * (last - start)) / np.expm1(-rate * (first - start))) / span
    return checks.plain(np.where(np.isnan(span), chen_watanabe_early(first, rate, start), mean))


def chen_watanabe(age: ArrayLike, k: ArrayLike, t0: ArrayLike, max_age: ArrayLike) -> Number:
    """M(x) = K / (1 − e^(−K (x − t0))) up to the senescent age. From the next whole age it is constant,
    at that curve's mean from there to t_max.

    Source: Chen & Watanabe 1989, via Beerkircher et al. 2003 and Cortés & Brooks 2005.

    Based on: theory of growth and mortality in fishes.
    """
    ages = checks.numbers("age", age, 0)
    first_late = np.maximum(np.floor(senescent_age(k, t0)) + 1, 0)
    late = chen_watanabe_late(first_late, max_age, k, t0)
    return checks.plain(np.where(ages < first_late, chen_watanabe_early(ages, k, t0), late))


def peterson_wroblewski(weight_g: ArrayLike, dry_fraction: ArrayLike = 1.0) -> Number:
    """M = 1.92 (dry_fraction × W)^−0.25, with W the wet weight. The original is for dry weight, about 0.3
    of wet in lemon sharks; shark studies mostly use wet weight.

    Source: Peterson & Wroblewski 1984, via Cortés & Brooks 2005.

    Based on: theory of predation by size among pelagic fishes.
    """
    dry = checks.numbers("dry_fraction", dry_fraction, 0, 1, above=True)
    return checks.plain(1.92 / np.sqrt(np.sqrt(dry * grams(weight_g))))


def lorenzen_weight(weight_g: ArrayLike, ecosystem: str = "ocean") -> Number:
    """M = 3.69 W^−0.305 for the "ocean", or 3.00 W^−0.288 for "all" natural waters, with W the wet weight.

    Source: Lorenzen 1996, via Cortés & Brooks 2005 and fishmethods.

    Based on: juvenile and adult fishes.
    """
    checks.one_of("ecosystem", ecosystem, ["ocean", "all"])
    factor, power = (3.69, -0.305) if ecosystem == "ocean" else (3.00, -0.288)
    return checks.plain(factor * grams(weight_g) ** power)


def lorenzen_length(length: ArrayLike, reference_length: ArrayLike, reference_m: ArrayLike) -> Number:
    """M(L) = M_r L_r / L. Used by name, the reference is birth, with M_r from the weight form.

    Source: Lorenzen 2000, via Cortés & Brooks 2005.

    Based on: stocked fishes.
    """
    ratio = checks.positive("reference_length", reference_length) / checks.positive("length", length)
    return checks.plain(checks.positive("reference_m", reference_m) * ratio)


def lorenzen_2022(length: ArrayLike, linf: ArrayLike, k: ArrayLike) -> Number:
    """ln M = 0.28 − 1.30 ln(L / L∞) + 1.08 ln K.

    Source: Lorenzen et al. 2022, via software.

    Based on: fishes.
    """
    return checks.plain(np.exp(0.28) * _relative_length(length, linf) ** -1.30 * k_per_year(k) ** 1.08)


def gislason(length: ArrayLike, linf: ArrayLike, k: ArrayLike) -> Number:
    """ln M = 0.55 − 1.61 ln L + 1.44 ln L∞ + ln K.

    Source: Gislason et al. 2010, via FSA and fishmethods.

    Based on: marine fishes.
    """
    ratio = _relative_length(length, linf)
    return checks.plain(np.exp(0.55) * ratio**-1.61 * checks.as_array("linf", linf) ** (1.44 - 1.61) * k_per_year(k))


def charnov(length: ArrayLike, linf: ArrayLike, k: ArrayLike) -> Number:
    """M = K (L / L∞)^−1.5.

    Source: Charnov et al. 2013, via FSA and fishmethods.

    Based on: life-history theory, for fishes.
    """
    return checks.plain(k_per_year(k) * _relative_length(length, linf) ** -1.5)
