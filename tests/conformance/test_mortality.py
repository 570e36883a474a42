import pytest

from sharklab import mortality as m


@pytest.mark.parametrize("index", range(4))
def test_estimators_agree_with_fsa_and_fishmethods(reference, index):
    case = reference("mortality")["sets"][index]
    given, theirs = case["inputs"], case["FSA"] | case["fishmethods_unrounded"]
    linf, k, t0, oldest, length = (given[name] for name in ("Linf", "K", "t0", "tmax", "L"))
    ours = {
        "HoenigNLS": m.then_longevity(oldest),
        "HoenigO": m.hoenig(oldest, "all"),
        "HoenigOF": m.hoenig(oldest),
        "HoenigOC": m.hoenig(oldest, "cetacean"),
        "PaulyLNoT": m.then_growth(linf, k),
        "PaulyL": m.pauly(linf, k, given["Temp"]),
        "JensenK1": m.jensen_growth(k),
        "Gislason": m.gislason(length, linf, k),
        "Charnov": m.charnov(length, linf, k),
        "QuinnDeriso": m.survivor_rule(oldest, given["PS"]),
        "PetersonWroblewski": m.peterson_wroblewski(given["Winf"]),
        "Peterson and Wroblewski (1984)": m.peterson_wroblewski(given["Wwet"], given["Wdry"] / given["Wwet"]),
        "Lorenzen (1996)": m.lorenzen_weight(given["Wwet"], "all"),
    }
    assert ours == pytest.approx({name: theirs[name] for name in ours}, abs=1e-9)
    assert m.chen_watanabe_late(1, oldest, k, t0) == pytest.approx(case["chen_watanabe_mean_by_integration"], abs=1e-9)
    if theirs["RikhterEfanov1"] > 0:
        assert m.rikhter_efanov(given["t50"]) == pytest.approx(theirs["RikhterEfanov1"], abs=1e-9)
    else:
        with pytest.raises(ValueError, match="outside its range"):
            m.rikhter_efanov(given["t50"])
