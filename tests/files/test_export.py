import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from support import HOSTILE, silky

import sharklab as sl

TEXTS = pd.DataFrame({"=name": [HOSTILE, "=1+1", "@x", "-x"], "value": [-1.5, np.inf, np.nan, 2]})


def test_a_csv_can_be_repeated_from_what_is_beside_it(tmp_path):
    tables = silky(name="two\nlines").sample(50, seed=7).fished(0.1, first_age=3)
    path = sl.export(tables, tmp_path / "a.csv")
    about = (tmp_path / "a.about.toml").read_text(encoding="utf-8")
    for part in (f"sharklab {sl.__version__}", "sample(n=50, seed=7", "fished(f=0.1, first_age=3.0)"):
        assert part in about
    again = sl.read_species(tmp_path / "a.about.toml").sample(50, seed=7).fished(0.1, first_age=3)
    assert pd.read_csv(path)["r"].to_numpy() == pytest.approx(again.r)
    assert sl.read_table(path)["litter_size"].to_numpy() == pytest.approx(again.draws["litter_size"])


def test_text_is_never_a_formula(tmp_path):
    written = pd.read_csv(sl.export(TEXTS, tmp_path / "a.csv"))
    assert written["'=name"].tolist() == [HOSTILE, "'=1+1", "'@x", "'-x"]
    assert written["value"][0] == -1.5
    path = sl.export({"a/b": TEXTS, "about": silky(name=HOSTILE).sample(9, 1).summary()}, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    assert [cell.value for cell in book["a b"]["A"]] == ["=name", *TEXTS["=name"]]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert f'name = "{HOSTILE}"' in [cell.value for cell in book.worksheets[-1]["A"]]


def test_figures_carry_their_source(tmp_path):
    tables = silky(name=HOSTILE).sample(50, seed=7)
    figure = sl.plot.histogram({HOSTILE: tables.r, "$a^$": tables.r}, title=f"{HOSTILE} $", xlabel=HOSTILE * 2)
    png, svg, pdf = (sl.export(figure, tmp_path / f"a.{kind}", source=tables) for kind in ("png", "svg", "PDF"))
    assert "seed=7" in Image.open(png).info["Description"]
    assert "seed=7" in svg.read_text(encoding="utf-8")
    assert "<b>" not in svg.read_text(encoding="utf-8")
    assert b"seed=7" in pdf.read_bytes()


def test_nothing_is_written_if_anything_is_in_the_way(tmp_path):
    (tmp_path / "a.about.toml").write_text("mine")
    with pytest.raises(FileExistsError):
        sl.export(TEXTS, tmp_path / "a.csv")
    with pytest.raises(ValueError, match=r"\.csv, \.xlsx"):
        sl.export(TEXTS, tmp_path / "a.png")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_users_own_estimator_is_named(tmp_path):
    def my_rule(max_age):
        return 4 / max_age

    sl.export(sl.fishing_limits(silky(natural_mortality=my_rule).sample(20, 1), [0, 1], [5, 9]), tmp_path / "a.csv")
    assert "my_rule" in (tmp_path / "a.about.toml").read_text(encoding="utf-8")
