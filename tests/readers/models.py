"""Made-up models with known draws, and the columns in which modellers write such draws down."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

STRATEGIES = [
    ["Usual care", "Drug A", "Drug B", "Drug A + B", "Surgery"],
    ["SoC", "Novel", "Combo", "Stepped", "Triple"],
    ["Control", "Intervention", "Enhanced", "Remote", "Group"],
    ["No screening", "Every 5 years", "Every 3 years", "Every 2 years", "Annual"],
    ["Placebo", "Low dose", "High dose", "Titrated", "Weekly"],
    ["A", "B", "C", "D", "E"],
    ["Comparator", "Treatment", "Treatment plus", "Early treatment", "Late treatment"],
    ["Standard", "NP1", "NP2", "Total hip", "Resurfacing"],
    ["Strategy 1", "Strategy 2", "Strategy 3", "Strategy 4", "Strategy 5"],
    ["Do nothing", "Low cost kit", "Test and treat", "Treat all", "Delta vaccine"],
]
PROSE = {
    "effect": ["QALYs", "QALY", "Total QALYs", "Effectiveness", "Effects", "Lifetime QALYs"],
    "cost": ["Costs", "Cost", "Total cost", "Costs (£)", "Total costs", "Cost per patient"],
    "years": ["Life years", "LYs", "Life expectancy"],
    "discounted": ["Discounted {}", "{} (discounted)", "{}, discounted", "Disc. {}"],
    "undiscounted": ["Undiscounted {}", "{} (undiscounted)", "{}"],
    "increment": ["Incremental {}", "Inc. {}", "Δ {}", "Difference in {}", "Incr {}", "Delta {}"],
    "part": ["Drug {}", "Hospital {}", "Adverse event {}"],
    "arm": ["{1} {0}", "{0} {1}", "{0} ({1})", "{1}: {0}", "{0} - {1}"],
    "draw": ["Iteration", "Simulation", "Run", "Sim #", "Trial", "Replicate", "No.", "PSA run", ""],
    "strategy": ["Strategy", "Treatment", "Arm", "Option", "Intervention", "Regimen"],
    "benefit": ["NMB", "Net benefit", "Net monetary benefit"],
}
CODE = {
    "effect": ["qaly", "qalys", "QALY", "eff", "effect", "tot_qalys", "e", "utility", "qale"],
    "cost": ["cost", "costs", "Cost", "tot_cost", "total_costs", "c"],
    "years": ["ly", "lys", "life_years"],
    "discounted": ["disc_{}", "{}_disc", "{}_d", "discounted_{}"],
    "undiscounted": ["undisc_{}", "{}_undisc", "{}"],
    "increment": ["inc_{}", "delta_{}", "d_{}", "incr_{}", "{}_diff", "diff_{}"],
    "part": ["{}_drug", "hosp_{}", "{}_ae"],
    "arm": ["{0}_{1}", "{1}_{0}", "{0}.{1}", "{1}.{0}"],
    "draw": ["sim", "iter", "draw", "run_id", ".id", "psa_id", "i", "sample", "X", ""],
    "strategy": ["strategy", "arm", "trt", "tx", "strategy_name", "comparator"],
    "benefit": ["nmb", "NMB", "nb", "net_benefit"],
}
INPUTS = {
    "p_progress": (0.2, 0.03),
    "rr_effect": (0.7, 0.08),
    "c_stable": (900, 90),
    "u_stable": (0.8, 0.03),
    "c_worse": (4_000, 500),
    "u_worse": (0.5, 0.05),
    "cost_visit": (60, 8),
    "cTheatre": (3_000, 300),
    "Treatment effect": (0.8, 0.05),
    "Utility decrement": (0.1, 0.01),
    "hr": (0.75, 0.1),
    "age": (62, 3),
}


class Column(NamedTuple):
    upper: str
    header: str
    values: object


@dataclass
class Model:
    """`effect` and `cost` are what a reader must find, [draw, strategy]."""

    names: list
    effect: np.ndarray
    cost: np.ndarray
    columns: list
    inputs: list
    is_long: bool = False
    has_counter: bool = False


class Writer:
    """One modeller's habits."""

    def __init__(self, generator, *, is_code, has_upper_row):
        self.generator, self.has_upper_row = generator, has_upper_row
        self.is_code = is_code
        style = CODE if is_code else PROSE
        self.words = {role: self.pick(choices) for role, choices in style.items()}
        self.parts = style["part"]
        self.outcome_is_upper = has_upper_row and self.chance(0.25)

    def pick(self, choices):
        return choices[self.generator.integers(len(choices))]

    def chance(self, probability):
        return self.generator.random() < probability

    def bare(self, role):
        return re.sub(r"(?i)^(total|tot|lifetime)[ _]", "", self.words[role])

    def column(self, outcome, name, values):
        if self.outcome_is_upper:
            return Column(outcome, name, values)
        if self.has_upper_row:
            return Column(name, outcome, values)
        return Column("", self.words["arm"].format(outcome, name) if name else outcome, values)


def model(generator, *, is_code, has_upper_row=False, may_be_long=True):
    writer = Writer(generator, is_code=is_code, has_upper_row=has_upper_row)
    draws, count = generator.integers(12, 60), writer.pick([2, 2, 2, 3, 3, 4, 5])
    names = writer.pick(STRATEGIES)[:count]
    if is_code:
        names = [re.sub(r"\W+", writer.pick(["_", "."]), n.replace("+", "and")) for n in names]
    years, money = generator.uniform(0.7, 18), 10 ** generator.uniform(2.7, 5.3)
    effect = _totals(generator, draws, count, years, 0.03).round(writer.pick([3, 4, 9]))
    cost = _totals(generator, draws, count, money, 0.2).round(writer.pick([0, 2, 9]))
    chosen = generator.permutation(list(INPUTS))[: writer.pick([0, 0, 3, 6, 12])]
    inputs = [Column("", str(n), generator.normal(*INPUTS[n], draws).round(5)) for n in chosen]
    kind = writer.pick(["wide"] * 6 + ["long"] * 2 * may_be_long + ["increments"])
    if kind == "long" and not has_upper_row:
        return _long(writer, names, effect, cost, inputs)
    if kind == "increments":
        effect, cost = effect - effect[:, :1], cost - cost[:, :1]
        writer.outcome_is_upper = False
        outputs = _increments(writer, names, effect, cost)
        names = ["Comparator", *(names[1:] if count > 2 else ["Intervention"])]
    else:
        outputs = _wide(writer, names, effect, cost)
    columns = inputs + outputs if writer.chance(0.7) else outputs + inputs
    has_counter = writer.chance(0.8)
    counter = [Column("", writer.words["draw"], np.arange(1, draws + 1))] * has_counter
    headers = [column.header for column in inputs]
    return Model(names, effect, cost, counter + columns, headers, has_counter=has_counter)


def _totals(generator, draws, count, size, step):
    common = generator.normal(1, 0.06, (draws, 1))
    steps = 1 + step * generator.uniform(0.3, 1.5, count).cumsum()
    return size * common * steps * generator.normal(1, step / 3, (draws, count))


def _versions(writer, effect, cost):
    """Each outcome that is written for a strategy, as its header and [draw, strategy]."""
    words, generator = writer.words, writer.generator
    versions = [(words["effect"], effect), (words["cost"], cost)][:: writer.pick([1, -1])]
    if writer.chance(0.3):
        larger = [
            (words["undiscounted"].format(word), values * generator.uniform(1.2, 1.3, values.shape))
            for word, values in versions
        ]
        versions = [(words["discounted"].format(word), values) for word, values in versions]
        versions = larger + versions if writer.chance(0.5) else versions + larger
    if writer.chance(0.25) and "qal" in words["effect"].lower():
        versions.insert(0, (words["years"], effect * generator.uniform(1.2, 1.4, effect.shape)))
    if writer.chance(0.25) and words["cost"] != "c":
        shares = generator.dirichlet([9, 6, 3], cost.shape)
        word = writer.bare("cost")
        parts = [
            (part.format(word), cost * shares[..., at]) for at, part in enumerate(writer.parts)
        ]
        parts = parts[: writer.pick([2, 3])]
        versions = parts + versions if writer.chance(0.5) else versions + parts
    if writer.chance(0.3):
        versions.append((words["benefit"], 20_000 * effect - cost))
    return versions


def _wide(writer, names, effect, cost):
    versions = _versions(writer, effect, cost)
    places = [(version, at) for at in range(len(names)) for version in versions]
    if writer.outcome_is_upper or (not writer.has_upper_row and writer.chance(0.4)):
        places = [(version, at) for version in versions for at in range(len(names))]
    columns = [writer.column(word, names[at], values[:, at]) for (word, values), at in places]
    if writer.chance(0.5):
        writer.outcome_is_upper = False
        columns += _increments(writer, names, effect - effect[:, :1], cost - cost[:, :1])
    return columns


def _increments(writer, names, effect, cost):
    columns, has_ratio, has_verdict = [], writer.chance(0.5), writer.chance(0.2)
    for at, name in list(enumerate(names))[1:]:
        name = name if len(names) > 2 else "Results" * writer.has_upper_row
        gain, extra = effect[:, at], cost[:, at]
        for role, values in (("cost", extra), ("effect", gain)):
            header = writer.words["increment"].format(writer.bare(role))
            columns.append(writer.column(header, name, values))
        if has_ratio:
            columns.append(writer.column("ICER", name, extra / np.where(gain, gain, 1)))
        if has_verdict:
            is_chosen = (20_000 * gain > extra).astype(int)
            columns.append(
                writer.column(
                    "cost_effective" if writer.is_code else "Cost-effective?", name, is_chosen
                )
            )
    return columns


def _long(writer, names, effect, cost, inputs):
    draws, count = effect.shape
    order = "C" if writer.chance(0.5) else "F"

    def flat(values):
        return np.broadcast_to(values, (draws, count)).ravel(order)

    keys = [
        Column("", writer.words["draw"] or "sim", flat(np.arange(1, draws + 1)[:, None])),
        Column("", writer.words["strategy"], flat(np.array(names, dtype=object))),
    ]
    outputs = [Column("", word, flat(values)) for word, values in _versions(writer, effect, cost)]
    if writer.chance(0.3):
        for role, values in (("cost", cost), ("effect", effect)):
            header = writer.words["increment"].format(writer.bare(role))
            outputs.append(Column("", header, flat(values - values[:, :1])))
    beside = [column._replace(values=flat(column.values[:, None])) for column in inputs]
    columns = keys[:: writer.pick([1, -1])] + outputs + beside
    return Model(names, effect, cost, columns, [c.header for c in inputs], True, True)
