"""Which columns say what a row is: its draw, its strategy and its group."""

import re
from collections import Counter
from functools import lru_cache

import numpy as np

from bdcea.arrays import BoolArray
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.readers.detection.vocabulary import STATISTIC
from bdcea.readers.grid import EMPTY, NUMBER, WORD
from bdcea.readers.layout import Keys
from bdcea.readers.request import KEY_ROLES, Request
from bdcea.readers.table import CellTable

Names = dict[int, tuple[str, ...]]
"""The headers that detection reads: those of the file, as `columns=` renames and ignores them."""

_DRAW = (
    r"(?:draw|iter|iteration|sample|sim|simulation|run|rep|replicate|replication|loop|trial"
    r"|bootstrap|boot|resample)s?"
)
_NUMBER = r"(?:id|no|nr|num|number|index|idx)"
_ROLES = {
    "draw": rf"(?:psa|mc|mcmc|model|boot|bootstrap|montecarlo|n|i|{_NUMBER})?{_DRAW}{_NUMBER}?"
    rf"|(?:psa|param(?:eter)?set){_NUMBER}?|set{_NUMBER}",
    "chain": r"chain",
    "strategy": r"(?:strategy|strategies|strat|arm|treatment|treat|therapy|intervention|trt|tx"
    r"|technolog(?:y|ie)|option|alternative|policy|decision"
    r"|(?:treatment|trial|study)(?:arm|group))s?(?:names?|id|label)?",
    "group": r"(?:[sw]?imd|deprivation|income|ses)?(?:group|grp|subgroup|quintile|decile)"
    r"(?:name|id)?|[sw]?imd|ses|deprivation|region",
    "row": rf"|x|row(?:name|number|id)?s?|{_NUMBER}|n|i|unnamed0",
}
_AXIS = re.compile(
    r"(?:model|markov)?(?:cycle|year|month|week|day|age|time|stage|period|t)s?(?:no|number|years)?"
    r"|(?:wtp|ce|costeffectiveness)?threshold.*|wtp.*|willingnesstopay.*|lambda|λ|ceilingratio.*|angle|k"
)
_PERSON = re.compile(
    rf"(?:patient|person|participant|u?subj(?:ect)?|individual|indiv|pat|pt){_NUMBER}?|pid"
    rf"|(?:study|record|case|trial|rand(?:omi[sz]ation)?)(?:id|subject)|studyn(?:o|um|umber)"
)
_SETTING = re.compile(
    r"scenario|analysis|case|setting|country|region|sex|gender|age|population|cohort|model|type"
    r"|variant|sensitivity|risk|comparison|year|^group$"
)
_ARM_LABEL = re.compile(r"control|placebo|usual|standard|comparator|intervention|treat|^soc$", re.I)
_SEEN = 2000


def names_in(table: CellTable, request: Request) -> Names:
    ignored = {table.named(name) for name in request.roles.get("ignore", ())}
    renamed = {table.named(name): (meant,) for name, meant in request.renamed.items()}
    return {c: renamed.get(c, parts) for c, parts in table.headers.items() if c not in ignored}


@lru_cache(maxsize=2**15)
def role_of(header: tuple[str, ...]) -> str | None:
    """
    >>> role_of(("Iteration #",)), role_of(("IMD quintile",)), role_of(("cost",))
    ('draw', 'group', None)
    """
    word = labels.word(re.sub(r"(?<=\w) *\(\d.*\)", "", header[-1])) if header else ""
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, word)), None)


def names_draws(header: tuple[str, ...]) -> bool:
    """Whether a header can only be that of draws. A "run" or a "trial" may be something else."""
    return role_of(header) == "draw" and not re.match("run|trial", labels.word(header[-1]))


def is_setting(header: tuple[str, ...]) -> bool:
    """Whether a header is that of scenarios, subgroups or the like."""
    return bool(_SETTING.search(labels.word(header)))


def is_about_people(header: tuple[str, ...]) -> bool:
    return bool(_PERSON.fullmatch(labels.word("".join(header[-1:]))))


def is_axis(header: tuple[str, ...]) -> bool:
    """Whether a header is that of time in a trace, or of the threshold in a curve."""
    return bool(_AXIS.fullmatch(labels.word(re.sub(r"\(.*\)", "", "".join(header[-1:])))))


def without_traces(table: CellTable, names: Names) -> Names:
    """Without the columns that run beside a cycle or a threshold, and beside no draw."""
    drawn = {table.panels.get(c) for c, header in names.items() if role_of(header) == "draw"}
    traced = set()
    for column in (column for column, header in names.items() if is_axis(header)):
        values = table.values(column)[:_SEEN]
        steps = np.diff(values[np.isfinite(values)])
        steps = steps[steps != 0]
        if len(steps) >= 4 and (
            (steps > 0).all() or np.isclose(steps, np.median(steps)).mean() > 0.7
        ):
            traced.add(table.panels.get(column))
    return {c: header for c, header in names.items() if table.panels.get(c) not in traced - drawn}


def numbered(table: CellTable, column: int) -> BoolArray:
    """The rows with a number, or with the column's usual words and a number, as in "Sim 7"."""
    kinds = table.kinds(column)
    is_number: BoolArray = kinds == NUMBER
    small = np.flatnonzero(table.values(column) < 1)
    for row in small[is_number[small]][:100]:  # As the label 2.5% is.
        is_number[row] = table.values(column)[row] % 1 == 0
    worded = np.flatnonzero(kinds == WORD)
    if len(worded) <= np.count_nonzero(is_number):
        return is_number
    readings = table.grid.readings
    shapes = readings.shape[table.grid.codes[table.rows[worded], column]]
    used, counts = np.unique(shapes, return_counts=True)
    forms = [re.sub(r"\d+", "1", readings.shapes[at].strip()) for at in used]
    tally: Counter[str] = Counter()
    for form, count in zip(forms, counts.tolist(), strict=True):
        tally[form] += count * bool(re.fullmatch(r"[^\d%]*1\W?", form))
    usual, count = tally.most_common(1)[0]
    matches = np.zeros(len(kinds), bool)
    if 2 * count >= len(worded):
        matches[worded] = np.isin(shapes, used[[form == usual for form in forms]])
    return matches


def find(table: CellTable, names: Names, request: Request, outcomes: list[int]) -> Keys:
    """`outcomes` are the columns whose headers name a cost or an effect."""
    given = {
        role: [c for name in request.roles.get(role, ()) if (c := table.named(name)) is not None]
        for role in KEY_ROLES
    }
    for role in ("draw", "chain", "strategy"):
        if len(given[role]) > 1:
            raise InputError(f"columns: {table.describe(given[role])} cannot each be the {role}.")
    taken = {column for columns in given.values() for column in columns}
    roles: dict[str | None, list[int]] = {role: [] for role in (*KEY_ROLES, "row", None)}
    leads = True
    for column, header in names.items():
        may_be_a_key = role_of(header) and (len(header) < 2 or role_of(header) in ("draw", "row"))
        if column not in taken and (may_be_a_key or column not in outcomes):
            told = _checked_role(table, column, header, leads, has_outcomes=bool(outcomes))
            is_second = role_of(header) == "row" and any(role_of(h) == told for h in names.values())
            roles["row" if is_second and told else told].append(column)
        leads &= role_of(header) == "row"
    roles.update({role: columns for role, columns in given.items() if columns})
    groups = [c for c in roles["group"] if c in taken or not _is_everyone(table, c)]
    if len(groups) == 1 and not given["group"] and not _holds_people(table, names, groups[0]):
        roles["group"].remove(groups.pop())
    strategy = _one_strategy(table, roles["strategy"])
    if (
        strategy is None
        and len(groups) == 1
        and not given["group"]
        and _holds_arms(table, groups[0])
    ):
        strategy, groups = groups[0], []
    beside = [
        c for c in roles["draw"] + roles["row"] if c in taken or _is_beside(table, c, outcomes)
    ]
    draws = [column for column in roles["draw"] if column in beside]
    counters = [column for column in roles["row"] if column in beside]
    draw = _best_counter(table, draws, outcomes)
    if draw is None and strategy is None and not groups:
        named = [c for c in counters if labels.word(table.header(c)) not in ("", "x", "unnamed0")]
        draw = _best_counter(
            table, named or [c for c in counters if table.header(c)] or counters, outcomes
        )
    chain = next(iter(roles["chain"]), None) if draw is not None else None
    rest = tuple(
        c for c in roles["row"] + roles["draw"] + roles["group"] if c != draw and c not in groups
    )
    return Keys(draw, chain, strategy, tuple(groups), rest)


def _checked_role(
    table: CellTable, column: int, header: tuple[str, ...], leads: bool, *, has_outcomes: bool
) -> str | None:
    """The role that a header suggests, if the cells agree. A strategy may be called Treatment."""
    role = role_of(header)
    if role is None and ((is_axis(header) and table.is_numeric(column)) or len(table.rows) < 10):
        return None
    kinds, values = table.kinds(column)[:_SEEN], table.values(column)[:_SEEN]
    values = values[kinds == NUMBER]
    is_text = (kinds == WORD).sum() > len(values)
    is_whole = len(values) > 0 and (values % 1 == 0).mean() >= 0.7
    counts = (
        is_whole
        and len(values) >= 10
        and values[:14].min() <= 1
        and (np.diff(values) == 1).mean() > 0.8
    )
    if role in ("draw", "chain"):
        is_small = is_whole and np.ptp(values) <= 10 * len(table.rows)
        return role if is_text or is_small or (is_whole and has_outcomes) else None
    if role in ("strategy", "group"):
        repeats = 0 < len(np.unique(values)) <= len(values) / 2 and bool(np.ptp(values) or is_whole)
        is_code = is_whole and (has_outcomes or np.abs(values).max() <= max(20, len(values)))
        is_code &= role == "group" or 1 - has_outcomes < len(np.unique(values)) <= 50
        return role if is_text or is_code or (repeats and has_outcomes) else None
    if role is None and not is_text:
        return (
            "row"
            if counts and not is_about_people(header) and "scenario" not in labels.word(header)
            else None
        )
    if not is_text:
        distinct = np.unique(values)
        is_from_one = (
            is_whole and distinct[0] <= 1 and (np.diff(distinct) == 1).all() and len(distinct) >= 10
        )
        if not (is_whole and (leads or counts or is_from_one)):
            return None
        return "row" if len(distinct) == len(values) or header or counts else "draw"
    return _role_of_labels(table, column, leads and role == "row")


def _role_of_labels(table: CellTable, column: int, is_unnamed: bool) -> str | None:
    """What a column of text holds, going by its cells."""
    rows = numbered(table, column)
    if rows.any():
        example = table.grid.text(table.rows[rows.argmax()], column)
        stem = re.sub(r"\d", "", example)
        if role_of((stem,)) == "draw" or (
            is_unnamed and rows.sum() >= 10 and labels.word(stem) in ("result", "v", "x", "s")
        ):
            return "draw"
    if not is_unnamed or 2 * (table.kinds(column) != EMPTY).sum() <= len(table.rows):
        return None
    texts = [text for text in table.distinct(column)[1] if text and not STATISTIC.search(text)]
    return None if not texts else "group" if all(map(labels.is_numbered, texts)) else "strategy"


def _is_everyone(table: CellTable, column: int) -> bool:
    """Whether a column of groups holds one that stands for everybody, as hesim's does."""
    texts = [labels.word(text) for text in table.distinct(column)[1] if text]
    is_hesim = labels.word(table.header(column)).startswith("grp")
    return len(texts) == 1 and (is_hesim or texts[0] in ("all", "overall", "everyone", "total"))


def _holds_people(table: CellTable, names: Names, column: int) -> bool:
    """A bare "group" may hold prices, and a "region" may be one more setting among several."""
    header = labels.word(table.header(column))
    if header == "region":
        others = (c for c in names if c != column and is_setting(names[c]))
        return not any(not table.is_numeric(c) and len(table.distinct(c)[1]) > 1 for c in others)
    values = np.unique(table.values(column)[table.kinds(column) == NUMBER])
    is_counted = not len(values) or (values[0] <= 1 and (np.diff(values) == 1).all())
    return header != "group" or bool(is_counted) or not table.is_numeric(column)


def _holds_arms(table: CellTable, column: int) -> bool:
    """A trial's arms are often called groups."""
    texts = table.distinct(column)[1]
    return labels.word(table.header(column)) == "group" and any(map(_ARM_LABEL.search, texts))


def _one_strategy(table: CellTable, columns: list[int]) -> int | None:
    """Names are preferred to numbers. Any other such column is dealt with as rows repeat."""
    ranked = sorted(columns, key=lambda c: (len(table.distinct(c)[1]) < 2, table.is_numeric(c)))
    return next(iter(ranked), None)


def _is_beside(table: CellTable, column: int, outcomes: list[int]) -> bool:
    """Whether a counter belongs to these outcomes, and not to a shorter table near them."""
    if not outcomes or table.panels.get(column) in {table.panels.get(c) for c in outcomes}:
        return bool(numbered(table, column).any() or table.header(column))
    filled = max((table.kinds(outcome) == NUMBER).sum() for outcome in outcomes[:8])
    return bool(numbered(table, column).sum() >= max(filled - 20, 0.5 * filled))


def _best_counter(table: CellTable, columns: list[int], outcomes: list[int]) -> int | None:
    """The one that tells most rows apart, and of those the nearest on the outcomes' left."""
    if len(columns) < 2:
        return next(iter(columns), None)
    first = min(outcomes, default=0)
    distinct = {
        column: len(set(table.distinct(column)[0][numbered(table, column)])) for column in columns
    }
    panel = table.panels.get(first)
    return max(
        columns,
        key=lambda c: (table.panels.get(c) == panel, distinct[c], c < first, -abs(c - first)),
    )
