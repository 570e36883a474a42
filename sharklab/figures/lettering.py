"""Keeping a figure's text readable, whatever its language and matplotlib's style."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.colors import same_color, to_rgb
from matplotlib.text import Text

from .. import checks


def literal(text: object) -> str:
    """``text`` as matplotlib must be given it so that dollar signs do not start a formula."""
    return str(text).replace("$", r"\$")


def _lacking(font_file: str, characters: Iterable[str]) -> set[str]:
    try:
        font = font_manager.get_font(font_file)
    except (OSError, RuntimeError):  # matplotlib's list of fonts may be out of date
        return set(characters)
    return {character for character in characters if not font.get_char_index(ord(character))}


@lru_cache(maxsize=256)
def _extra_fonts(characters: frozenset[str]) -> tuple[tuple[str, ...], str]:
    """The installed fonts that supply what the usual font lacks, and the characters that none supplies."""
    lacking = _lacking(font_manager.findfont(font_manager.FontProperties()), characters)
    names = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        if not lacking:
            break
        # Last Resort has every character, as a box.
        if "Last Resort" not in font.name and (left := _lacking(font.fname, lacking)) != lacking:
            lacking = left
            names.append(font.name)
    return tuple(names), "".join(sorted(lacking))


def find_fonts(texts: Iterable[Text]) -> None:
    for text in texts:
        if text.get_text().isascii():
            continue
        names, lacking = _extra_fonts(frozenset(filter(str.isprintable, text.get_text())))
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *names])))
        if lacking:
            checks.warn(
                f"No installed font has the characters {lacking}, so the figure shows boxes in their place. Install a "
                f"font that has them, such as Noto Sans CJK, delete the folder {mpl.get_cachedir()}, and restart"
            )


def darken(texts: Iterable[Text]) -> None:
    """Our figures are white, so text that a dark style of matplotlib has made pale is made black again."""
    usual = mpl.rcParams["text.color"]
    if sum(to_rgb(usual)) > 1.5:
        for text in texts:
            if same_color(text.get_color(), usual):
                text.set_color("black")


def texts_of(ax: Axes) -> list[Text]:
    """The titles, labels, notes and legend, and the ticks that were given names."""
    texts = [child for child in ax.get_children() if isinstance(child, Text)] + [ax.xaxis.label, ax.yaxis.label]
    for axis in (ax.xaxis, ax.yaxis):
        if not isinstance(axis.get_major_formatter(), mpl.ticker.ScalarFormatter | mpl.ticker.LogFormatter):
            texts += axis.get_majorticklabels()
    legend = ax.get_legend()
    return [*texts, *legend.get_texts(), legend.get_title()] if legend else texts
