"""The works that a paragraph of methods may cite."""

# Who is credited with each model of feeding and each form of interference
CREDITS = {
    "HOLLING": "Holling 1973",
    "TYPE1": "Holling 1959a",
    "CAPPED": "Holling 1959a",
    "TYPE2": "Holling 1959b",
    "TYPE3": "Holling 1959a",
    "IVLEV": "Ivlev 1961",
    "SSS": "Jeschke et al. 2002",
    "HENSON": "Henson and Hallam 1995",
    "MARTEN": "Marten 1973",
    "GREEN": "Green, undated",
    "BEDDINGTON": "Beddington 1975",
    "CROWLEY": "Crowley and Martin 1989",
    "HASSELL": "Hassell and Varley 1969",
}

# Under the words that cite them
REFERENCES = {
    "Beddington 1975": "Beddington, J. R. (1975). Mutual interference between parasites or "
    "predators and its effect on searching efficiency. Journal of Animal Ecology 44: 331–340.",
    "Bell and McCaffrey 2002": "Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in "
    "standard errors for linear regression with multi-stage samples. Survey Methodology 28: "
    "169–181.",
    "Crowley and Martin 1989": "Crowley, P. H. and Martin, E. K. (1989). Functional responses and "
    "interference within and between year classes of a dragonfly population. Journal of the North "
    "American Benthological Society 8: 211.",
    "Dormand and Prince 1980": "Dormand, J. R. and Prince, P. J. (1980). A family of embedded "
    "Runge-Kutta formulae. Journal of Computational and Applied Mathematics 6: 19–26.",
    "Green, undated": "Green, R. F. (undated). A report on optimal foraging among patches and the "
    "functional response, eq. A5 to A12.",
    "Hassell and Varley 1969": "Hassell, M. P. and Varley, G. C. (1969). New inductive population "
    "model for insect parasites and its bearing on biological control. Nature 223: 1133–1137.",
    "Henson and Hallam 1995": "Henson, S. M. and Hallam, T. G. (1995). Optimal feeding via "
    "constrained processes. Journal of Theoretical Biology.",
    "Holling 1959a": "Holling, C. S. (1959a). The components of predation as revealed by a study "
    "of small-mammal predation of the European pine sawfly. The Canadian Entomologist 91: 293–320.",
    "Holling 1959b": "Holling, C. S. (1959b). Some characteristics of simple types of predation "
    "and parasitism. The Canadian Entomologist 91: 385–398.",
    "Holling 1973": "Holling, C. S. (1973). Description of predation model: predator-prey "
    "functional response. IIASA Research Memorandum.",
    "Holm 1979": "Holm, S. (1979). A simple sequentially rejective multiple test procedure. "
    "Scandinavian Journal of Statistics 6: 65–70.",
    "Hurvich and Tsai 1989": "Hurvich, C. M. and Tsai, C.-L. (1989). Regression and time series "
    "model selection in small samples. Biometrika 76: 297–307.",
    "Ivlev 1961": "Ivlev, V. S. (1961). Experimental ecology of the feeding of fishes. Yale "
    "University Press.",
    "Jeschke et al. 2002": "Jeschke, J. M., Kopp, M. and Tollrian, R. (2002). Predator functional "
    "responses: discriminating between handling and digesting prey. Ecological Monographs 72: "
    "95–112.",
    "Juliano 2001": "Juliano, S. A. (2001). Nonlinear curve fitting: predation and functional "
    "response curves. In Scheiner, S. M. and Gurevitch, J. (eds), Design and Analysis of "
    "Ecological Experiments, 178–196. Oxford University Press.",
    "MacKinnon and White 1985": "MacKinnon, J. G. and White, H. (1985). Some heteroskedasticity-"
    "consistent covariance matrix estimators with improved finite sample properties. Journal of "
    "Econometrics 29: 305–325.",
    "Marten 1973": "Marten, G. G. (1973). An optimization equation for predation. Ecology 54: "
    "92–101.",
    "Rao and Scott 1984": "Rao, J. N. K. and Scott, A. J. (1984). On chi-squared tests for "
    "multiway contingency tables with cell proportions estimated from survey data. Annals of "
    "Statistics 12: 46–60.",
    "Rogers 1972": "Rogers, D. (1972). Random search and insect population models. Journal of "
    "Animal Ecology 41: 369–383.",
    "Sobol' 2001": "Sobol', I. M. (2001). Global sensitivity indices for nonlinear mathematical "
    "models and their Monte Carlo estimates. Mathematics and Computers in Simulation 55: 271–280.",
    "Wilson 1927": "Wilson, E. B. (1927). Probable inference, the law of succession, and "
    "statistical inference. Journal of the American Statistical Association 22: 209–212.",
}


def cited_in(text: str) -> list[str]:
    return [reference for citation, reference in REFERENCES.items() if citation in text]
