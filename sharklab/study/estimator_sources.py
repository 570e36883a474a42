"""The works that the estimators of M come from, as a report cites them."""

from __future__ import annotations

from ..biology.estimator_catalogue import CATALOGUE, Method, function_of, plain_name

_CORTES_BROOKS = "Known through Cortés & Brooks 2005."
_SOFTWARE = "The formula was checked against independent programs, and not against the paper."
REFERENCES = {
    "Campana": "Campana, S., Marks, L., Joyce, W. & Harley, S. 2001. Analytical assessment of the porbeagle shark "
    "(Lamna nasus) population in the northwest Atlantic, with estimates of long-term sustainable yield. Stock "
    "Assessment Secretariat 2001/067, Ottawa. Known through Tsai et al. 2019.",
    "Charnov": "Charnov, E.L., Gislason, H. & Pope, J.G. 2013. Evolutionary assembly rules for fish life histories. "
    f"Fish and Fisheries 14: 213–224. {_SOFTWARE}",
    "Chen": "Chen, S. & Watanabe, S. 1989. Age dependence of natural mortality coefficient in fish population "
    f"dynamics. Nippon Suisan Gakkaishi 55: 205–208. {_CORTES_BROOKS}",
    "Dureuil": f"Dureuil et al. 2021, for elasmobranchs: M = −ln(0.0178) / longevity. {_SOFTWARE}",
    "Frisk": "Frisk, M.G., Miller, T.J. & Fogarty, M.J. 2001. Estimation and analysis of biological parameters in "
    "elasmobranch fishes: a comparative life history study. Canadian Journal of Fisheries and Aquatic Sciences 58: "
    f"969–981. {_SOFTWARE}",
    "Gislason": "Gislason, H., Daan, N., Rice, J.C. & Pope, J.G. 2010. Size, growth, temperature and the natural "
    f"mortality of marine fish. Fish and Fisheries 11: 149–158. {_SOFTWARE}",
    "Hamel": "Hamel, O.S. & Cope, J.M. 2022. Development and considerations for application of a longevity-based prior "
    "for the natural mortality rate. Fisheries Research 256: 106477.",
    "Hoenig": "Hoenig, J.M. 1983. Empirical use of longevity data to estimate mortality rates. Fishery Bulletin 82: "
    f"898–903. {_CORTES_BROOKS}",
    "Jensen": "Jensen, A.L. 1996. Beverton and Holt life history invariants result from optimal trade-off of "
    f"reproduction and survival. Canadian Journal of Fisheries and Aquatic Sciences 53: 820–822. {_CORTES_BROOKS}",
    "Lorenzen 1996": "Lorenzen, K. 1996. The relationship between body weight and natural mortality in juvenile and "
    "adult fish: a comparison of natural ecosystems and aquaculture. Journal of Fish Biology 49: 627–647. "
    f"{_CORTES_BROOKS}",
    "Lorenzen 2000": "Lorenzen, K. 2000. Allometry of natural mortality as a basis for assessing optimal release size "
    f"in fish-stocking programmes. Canadian Journal of Fisheries and Aquatic Sciences 57: 2374–2381. {_CORTES_BROOKS}",
    "Lorenzen 2022": "Lorenzen, K., Camp, E.V. & Garlock, T.M. 2022. Natural mortality and body size in fish "
    f"populations. Fisheries Research 252: 106327. {_SOFTWARE}",
    "Pardo": "Pardo, S.A., Kindsvater, H.K., Reynolds, J.D. & Dulvy, N.K. 2016. Maximum intrinsic rate of population "
    "increase in sharks, rays and chimaeras: the importance of survival to maturity. Canadian Journal of Fisheries and "
    "Aquatic Sciences 73: 1159–1163. Known through its abstract, and the code of a study that follows it.",
    "Pauly": "Pauly, D. 1980. On the interrelationships between natural mortality, growth parameters, and mean "
    "environmental temperature in 175 fish stocks. Journal du Conseil International pour l'Exploration de la Mer 39: "
    f"175–192. {_CORTES_BROOKS}",
    "Peterson": "Peterson, I. & Wroblewski, J.S. 1984. Mortality rate of fishes in the pelagic ecosystem. Canadian "
    f"Journal of Fisheries and Aquatic Sciences 41: 1117–1120. {_CORTES_BROOKS}",
    "Rikhter": "Rikhter, V.A. & Efanov, V.N. 1976. On one of the approaches to estimation of natural mortality of fish "
    f"populations. ICNAF Research Document 76/VI/8. {_CORTES_BROOKS}",
    "Then": "Then, A.Y., Hoenig, J.M., Hall, N.G. & Hewitt, D.A. 2015. Evaluating the predictive performance of "
    "empirical estimators of natural mortality rate using information on over 200 fish species. ICES Journal of "
    f"Marine Science 72: 82–92. {_SOFTWARE}",
}


def reference_of(method: Method) -> str:
    """One of our estimators with other settings has the reference of the usual one."""
    function = function_of(method)
    function = getattr(function, "func", function)
    for entry in CATALOGUE.values():
        if entry.function is function:
            return REFERENCES[entry.reference]
    return f"The estimator {plain_name(method)} is the analyst's own."
