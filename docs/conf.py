"""Sphinx's settings. Build with ``python3 start.py site``."""

from typing import Any

from sharklab import __version__

project = html_title = "sharklab"
author = "the sharklab developers"
copyright = "2026, the sharklab developers"
release = __version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
html_theme = "sphinx_book_theme"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
nb_execution_mode = "off"  # the tests check the stored outputs
nb_merge_streams = True

autodoc_default_options = {"members": True, "inherited-members": "Mapping,Figure,FigureBase,Artist,BaseException"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True


def _skip_matplotlibs(app: Any, what: str, name: str, item: Any, skip: bool, options: Any) -> bool | None:
    """matplotlib gives each subclass of Figure a ``set`` of its own, documented in markup that only it knows."""
    return True if str(getattr(item, "__module__", "")).startswith("matplotlib") else None


def setup(app: Any) -> None:
    app.connect("autodoc-skip-member", _skip_matplotlibs)
