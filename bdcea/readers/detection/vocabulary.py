"""The words that modellers use in headers and labels, each with a tag for what it may mean.

A tag says nothing by itself: "net" is also a word of "Bed net". `names` decides which words of a
header are its wording, and only those are interpreted.
"""

import re

from bdcea.readers import numbers

LETTER, VAGUE, PLAIN, GIVEN = range(4)
"""How surely a word names an outcome."""

EFFECTS = {
    "given effect": GIVEN,
    "given loss": GIVEN,
    "QALY": PLAIN,
    "DALY": PLAIN,
    "life year": PLAIN,
    "effect": PLAIN,
    "quality of life": VAGUE,
    "utility": VAGUE,
    "q": LETTER,
    "e": LETTER,
    "u": LETTER,
    "benefit": VAGUE,
}
COSTS = {"given cost": GIVEN, "cost": PLAIN, "spend": VAGUE, "c": LETTER}
OUTCOMES = EFFECTS | COSTS
"""Of two in one wording, the earlier names its outcome, as in "Effectiveness (DALYs)"."""

_WORDS = {
    "QALY": "qaly, qalys, qale, quality adjusted life year, quality adjusted life years, "
    "quality adjusted life expectancy",
    "DALY": "daly, dalys, disability adjusted life year, disability adjusted life years",
    "life year": "ly, lys, lyg, lygs, life year, life years, lifeyear, lifeyears, life expectancy",
    "effect": "effect, effects, effectiveness, eff, effs",
    "quality of life": "qol, hrqol, avaq, avac",
    "utility": "utility, utilities, util, utils",
    "benefit": "benefit, benefits, outcome, outcomes, health",
    "cost": "cost, costs",
    "spend": "spend, spending, expenditure, expenditures, expense, expenses, cout, couts, coût, "
    "coûts, kosten, costo, costos, coste, costes",
    **{letter: letter for letter in "qeucd"},
    "increment": "incremental, incrementales, incrémental, increment, increments, increm, incre, "
    "incr, inc, i, delta, δ, ∆, diff, dif, difference in, differences in, change in",
    "change": "change, difference, differences",
    "versus": "vs, versus, minus, compared to, compared with",
    "net": "net, additional, extra, added",
    "gain": "gain, gains, gained",
    "averted": "averted, avoided, saved, prevented, offset, offsets",
    "saving": "saving, savings",
    "loss": "lost, loss, losses, incurred, decrement, decrements",
    "fall": "reduction, reductions, decrease, decreases, negative",
    "shortfall": "forgone, foregone, shortfall, shortfalls, deficit, deficits, burden, decline, "
    "declines, disutility, disutilities, displaced",
    "discounted": "discounted, disc, dis, dsc, disct, discont, present value",
    "discount": "discount, discounting, with discount, with discounting, pv, npv",
    "undiscounted": "undiscounted, nondiscounted, undisc, nodisc, undis, und, ud, nd, un disc, "
    "un discounted, non discounted, not discounted, no disc, no discount, no discounting, "
    "without discount, without discounting",
    "total": "total, totals, tot, ttl, t, overall, sum, all",
    "mean": "mean, means, average, avg, mu, m, expected, lifetime",
    "per person": "per person, per patient, per capita, per head, / patient, / person, pp",
    "filler": "of, in, at, the, df, dt, v, l, mat, matrix, psa, sim, sims, draws, samples, out, "
    "res, result, results, analysis, value, values, years, prices",
    "ratio": "icer, icers, icur, icurs, acer, cer",
    "net benefit": "nmb, inmb, nhb, inhb, inb, monetary",
    "derived": "wtp, effective, opportunity",
    "count": "n, count, number",
    "logarithm": "log, ln",
    "": "side effect, side effects, adverse effect, adverse effects, out of pocket",
}
TAGS = {
    tuple(phrase.split()): tag for tag, phrases in _WORDS.items() for phrase in phrases.split(", ")
}
LONGEST_PHRASE = max(map(len, TAGS))

NEUTRAL = {"total", "mean", "per person", "filler", "money"}
"""Tags that do not change what a column holds."""
DISCOUNTING = {"discounted", "discount", "undiscounted", "rate", "d"}
DIFFERENCE = {"increment", "change", "versus"}

# Words that are written as one: discCost, avgqaly0, BvsA, TCdisc.
STEM = re.compile(
    r"(?!costly|costing|costal|costa$|cost[oe]s?$)(?:cost|qaly|daly)(?:s(?!(?-i:[a-z])))?", re.I
)
CAMEL = re.compile(
    r"(?<=[a-z])(?<!Qo)(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})(?!.vs[A-Z])|(?<=[A-Z])(?=vs[A-Z])"
)
JOINED = re.compile(
    r"(t|tot|total|d|dis|disc|undisc|i|inc|incr|delta|mean|avg)?"
    r"(c|e|q|u|lyg?s?|effs?|effects?|qol)(disc|undisc|inc|diff|tot)?",
    re.IGNORECASE,
)

# Money and scales. In a header, KR is a knee replacement.
MONEY = re.compile(
    rf"(?<![^\W\d_])(?!kr)(?:{numbers.CURRENCY})(?![^\W\d_])|(?<=[^\W\d_])[£€]", re.IGNORECASE
)
SIGNS = {"GBP": "£", "USD": "$", "US$": "$", "EUR": "€"}
SCALE = re.compile(
    r"(?:[£$€(]\s*['’]?|['’]|\bin )0{3}s?\b|\b(?:millions?|billions?|mn|bn)\b"
    r"|(?<![^\W_])(?:000s|thousands|millions)(?![^\W_])|[£$€]\s*[mk]\b|\b[mk][£$€]"
    r"|(?<![a-z\d])(?<!\d )[x×] ?1[ ,.]?000\b(?![ ,.]?000| *[a-z])",
    re.IGNORECASE,
)
PER_PEOPLE = re.compile(
    r"(?<![a-z])per[ _]?(1[,. ]?0[0,. ]*0|million)(?:[ _](?:patients|people|persons))?", re.I
)
RATE = re.compile(r"(?<![\d.])[1-6](?:\.\d+)? ?%")
PRICE_YEAR = re.compile(r"(?<=[£$€ (])20\d\d(?=\)| prices| [£$€A-Z])")

# What a label or a name may be, other than a draw or a strategy.
_START, _END, _GAP = r"(?<![^\W\d_])", r"(?![^\W\d_])", r"[\W_]*"
STATISTIC = re.compile(
    rf"{_START}(?:mean|average|avg|median|total|sum|sd|se|std|stdev|standard (?:dev|err)\w*"
    r"|variance|min|minimum|max|maximum|lower|upper|[lu]?ci|cri|count|percentile|quantile"
    rf"|deterministic|base ?case|live)s?{_END}|%",
    re.IGNORECASE,
)
_SPREAD = r"median|se|sd|std|lower|upper|[lu]ci|[lu]cl|sigma|tau|s"
_PERSPECTIVE = rf"societal|society|social|nhs|pss|payer|health{_GAP}(?:care|system|sector)"
_SETTING = (
    rf"{_PERSPECTIVE}|(?:wo)?men|(?:fe)?males?|soc|hc|lifetime|base{_GAP}case|base(?:line)?"
    rf"|scen(?:ario)?{_GAP}\w?|(?:short|long){_GAP}term|\d+{_GAP}(?:y|yrs?|years?)|y|yr|year"
    rf"|pop(?:ulation)?|cohort|pp|raw|(?:un)?adj(?:usted)?|hcc|itt|all{_GAP}(?:patients|comers)"
    rf"|(?:list|net){_GAP}price|(?:with(?:out)?|no)?{_GAP}pas|aged?|horizon|analysis"
)
_OF_ONE_STRATEGY = (
    rf"{_PERSPECTIVE}|(?:wo)?men|(?:fe)?males?|mean|median|lower|upper|[lu]c[il]|year|cycle|month"
    r"|state|node|pfs?|pd|pps|os|(?:pre|post)?.?progress\w*(?:.?free)?|stable|healthy|well|sick(?:er)?"
    r"|alive|dead|death|terminal"
)
SPREAD, PERSPECTIVE, SETTING, OF_ONE_STRATEGY = (
    re.compile(rf"{_GAP}(?:(?:{words}|perspective){_GAP}\d*{_GAP}){{1,3}}", re.IGNORECASE)
    for words in (_SPREAD, _PERSPECTIVE, _SETTING, _OF_ONE_STRATEGY)
)
"""Each is matched against a whole name."""
USUAL_CARE = re.compile(
    r"bsc|soc|tau|placebo|usual|standard|comp|ctrl|(?:comparator|control)\W*\w?|do nothing"
    r"|no (?:treatment|intervention)|(?:usual|standard(?: of)?|best supportive|current)[\W_]*"
    r"(?:care|practice)",
    re.IGNORECASE,
)
INPUT = re.compile(
    r"^(?:rr|hr|or|p|pr|prob|dist|par|param|unit|rel|relative|s|sd|se|sigma|tau)\b|^b cons$"
    r"|\b(?:beta|size|weight|multiplier|modifier|ratio|rate|coef\w*|duration|waning)$"
)
PIECE_OF_A_MODEL = re.compile(r"(?:node|state|branch|path|cycle|stage)(?:e?s)?")
