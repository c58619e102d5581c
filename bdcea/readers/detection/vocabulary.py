"""The patterns of the words that modellers use in headers and labels."""

import re

from bdcea.readers import numbers

PART, JOIN = "\x1f", "\x1e"
"""These stand between a header's rows, and between words that were written as one."""


# Pieces of patterns: any punctuation within a row, and the two ends of a word.
GAP = r"(?:[^\w\x1f]|_)*"
START, END = r"(?<![^\W\d_])", r"(?![^\W\d_])"

# The words for an outcome.
OUTCOMES = {
    "cost": r"costs?",
    "QALY": rf"qalys?|qale|quality{GAP}adjusted{GAP}life{GAP}(?:years?|expectancy)",
    "DALY": rf"dalys?|disability{GAP}adjusted{GAP}life{GAP}years?",
    "effect": rf"effectiveness|effects?|effs?|health{GAP}(?:benefit|gain|outcome)s?",
    "life year": rf"life{GAP}years?|lyg?s?|life{GAP}expectancy",
}
WEAK_OUTCOMES = {
    "c": r"c",
    "spend": r"spend|spending|expenditures?|expenses?|co[uû]ts?|kosten|costos?|costes?|[£$€]",
    "saving": r"(?<![\x1e])savings",
    "e": r"e",
    "q": r"q|qol|hrqol|qo\x1el|avaq|avac",
    "utility": r"utility|utilities|utils?|u",
    "benefit": r"benefits?|outcomes?|health",
}
WEAK_COSTS = ("c", "spend", "saving")

# The words that mark an outcome, wherever they stand, before it or after it.
LONG_INCREMENT = rf"incr[eé]ment(?:al(?:es?)?|s)?|differences?(?:{GAP}in)?|change{GAP}in|Δ|∆"
INCREMENT = rf"{LONG_INCREMENT}|increm|incre?|inc|delta|diff?|change"
MARKS = {
    "undiscounted": rf"(?:un|non?|not|without){GAP}(?:discount(?:ed|ing)?|disc?|dsc)",
    "discounted": rf"(?:with{GAP})?discount(?:ed|ing)?(?:{GAP}at{GAP}[\d.]+ ?%)?"
    rf"|present{GAP}value",
    "increment": LONG_INCREMENT,
}
BEFORE = {
    **MARKS,
    "discounted": rf"{MARKS['discounted']}|disc|dsc",
    "increment": INCREMENT,
    "total": r"total|tot|ttl|overall|sum",
    "mean": r"mean|average|avg|mu|expected|lifetime",
    "gain": r"net|additional|extra|added",
}
AFTER = {
    "loss": r"lost|loss(?:es)?|incurred|decrements?",
    "gain": r"gain(?:ed|s)?|averted|avoided|saved|savings?|prevented|offsets?",
}
_FALL = "reductions?|decreases?|negative"
LESS = {
    "cost": re.compile(_FALL),
    "effect": re.compile(
        f"{_FALL}|lost|loss(?:es)?|fore?gone|shortfalls?|deficits?|burden"
        "|declines?|decrements?|disutilit(?:y|ies)|displaced"
    ),
    "loss": re.compile(f"{_FALL}|averted|avoided|prevented|saved"),
}
"""Words that may turn the sign of a cost, an effect or a loss, or be part of a strategy's name."""
SAVING = re.compile(
    rf"{START}(?:savings?|saved|averted|avoided|prevented|offsets?){END}", re.IGNORECASE
)
AVERTED = re.compile(
    r"^\W*(?:saved|averted|avoided)[\W_]|[\W_](?:saved|averted|avoided)\W*$", re.IGNORECASE
)
CHAIN = re.compile(rf"(?:{START}(?:{'|'.join(BEFORE.values())}){END}{GAP}){{1,4}}$", re.I)
DERIVED = re.compile(
    rf"{START}(?:ic[eu]rs?|acer|i?n[mh]b|inb|cer|net{GAP}(?:monetary|benefit|health)|wtp"
    rf"|cost{GAP}effective(?:ness)?|opportunity{GAP}costs?){END}"
    rf"|(?:{START}per|/){GAP}(?:qaly|daly|ly|life{GAP}year)",
    re.IGNORECASE,
)
RUNNING = re.compile(rf"{START}(?:running|cum(?:ulative|ul)?|convergence){END}", re.IGNORECASE)

# Units and scales.
MONEY = numbers.CURRENCY.replace(r"|kr\.?", "")  # In a header, KR is a knee replacement.
PER_PERSON = rf"per{GAP}(?:person|patient|capita|head)"
UNIT = re.compile(
    rf"[(\[](?:[\s,]*(?:{MONEY}|QALYs?|LYs?|DALYs?|averted|years|{PER_PERSON}|20\d\d|prices))+\s*[)\]]"
    rf"|{START}{PER_PERSON}{END}|(?<=.)[£$€]\s*$|(?<=[\W_])(?:GBP|USD|EUR){END}",
    re.IGNORECASE,
)
SCALE = re.compile(
    r"(?:[£$€(]\s*['’]?|['’]|\bin )0{3}s?\b|\b(?:millions?|billions?|mn|bn)\b"
    r"|(?<![^\W_])(?:000s|thousands|millions)(?![^\W_])|[£$€]\s*[mk]\b|\b[mk][£$€]"
    r"|(?<![a-z\d])(?<!\d )[x×] ?1[ ,.]?000\b(?![ ,.]?000| *[a-z])",
    re.IGNORECASE,
)

# What else a header or a label may name.
VERSUS = re.compile(
    rf"(?<=[^\s\x1f])[ _.\x1e]*{START}(?:vs|versus|minus|compared{GAP}(?:to|with)"
    rf"|(?<= )v(?= )){END}\.?"
    rf"|^{GAP}vs{END}\.?",
    re.IGNORECASE,
)
EACH_COMPARATOR = re.compile(
    r"\W*(?:each.*|(?:all |the |other )*(?:comparators|others|alternatives|treatments))?\W*",
    re.IGNORECASE,
)
GROUP_START = r"(?<![^\W_])(?:(?:[sw]?imd|quintiles?|deciles?|subgroup|group)[ _.-]*q?|q)"
GROUP = re.compile(rf"{GROUP_START}\d\d?(?:[-–](?:[sw]?imd|q)?\d\d?)?(?![^\W_])", re.IGNORECASE)
STATISTIC = re.compile(
    rf"{START}(?:mean|average|avg|median|total|sum|sd|se|std|stdev|standard (?:dev|err)\w*"
    r"|variance|min|minimum"
    r"|max|maximum|lower|upper|[lu]?ci|cri|count|percentile|quantile|deterministic|base ?case"
    rf"|live)s?{END}|%",
    re.IGNORECASE,
)
VARIANT = (
    rf"societal|society|social(?!{GAP}[a-z])|nhs(?:{GAP}pss)?|pss|payer|health{GAP}(?:care|system|sector)"
    r"|mean|median|se|sd|std|lower(?! *dose)|upper|[lu]ci|[lu]cl"
)
SETTING = (
    rf"(?:wo)?men|(?:fe)?males?|soc|hc|lifetime|base{GAP}case|base(?:line)?|scen(?:ario)?{GAP}\w?\d*|(?:short|long){GAP}term"
    rf"|(?<!every )(?<!\d)\d+{GAP}(?:y|yrs?|years?)|(?:y|yr|year){GAP}\d+|pop(?:ulation)?|cohort"
    r"|pp|raw|(?:un)?adj(?:usted)?|hcc"
)

# Letters, which need more evidence than words.
JOINED = {"t": "total", "tot": "total", "d": "d"} | dict.fromkeys(
    ("i", "inc", "incr", "delta"), "increment"
)
WEAK_WORDS = {
    unit: re.compile(rf"{START}(?P<joined>{'|'.join(JOINED)})?(?:{pattern}){END}", re.IGNORECASE)
    for unit, pattern in sorted(WEAK_OUTCOMES.items(), key=lambda entry: len(entry[0]) == 1)
}
OPENING = re.compile(
    rf"(?:^|\x1f)(?:{GAP}(?:{'|'.join(BEFORE.values())}|d|df|m|v|mat){END}){{0,3}}{GAP}$",
    re.IGNORECASE,
)
ANY_OUTCOME = re.compile(
    "|".join(
        [
            *OUTCOMES.values(),
            *(word.pattern.replace("?P<joined>", "") for word in WEAK_WORDS.values()),
        ]
    ),
    re.IGNORECASE,
)
LEAD = re.compile(r"(?<![^\W_])([di]|[DI](?=\x1e))[ _.\x1e]*$")
INPUT = re.compile(
    r"^(?:rr|hr|or|p|pr|prob|dist|par|param|beta|log|ln|unit|rel|relative|s|sd|se|sigma|tau)\b"
    r"|^b cons$"
    r"|\b(?:decrement|size|weight|multiplier|modifier|ratio|rate|coef\w*|duration|waning)\b"
)
ADDRESS = re.compile(r"\$[A-Z]{1,3}\$\d")
PER = re.compile(
    r"\(?(?<![a-z])per[ _]?(1[,. ]?0[0,. ]*0|million)(?:[ _](?:patients|people|persons))?\)?",
    re.IGNORECASE,
)
WHOLE_SETTING = re.compile(
    rf"{GAP}(?:(?:{VARIANT}|{SETTING}|[\d.]+ ?%|itt|all{GAP}(?:patients|comers)|(?:list"
    rf"|net){GAP}price"
    rf"|(?:with(?:out)?|no)?{GAP}pas|aged?|horizon|perspective|analysis){GAP}\d*{GAP}){{1,3}}",
    re.IGNORECASE,
)
TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|[+<>%]|(?<=\w)-(?![\w\x1e])")
SIGNS = {"GBP": "£", "USD": "$", "US$": "$", "EUR": "€"}
