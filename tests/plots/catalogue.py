"""Every figure with its arguments, and the numbers from the result that it must show."""

from functools import cache

import numpy as np

import bdcea
from bdcea.analysis.base import state_of
from bdcea.equity import PriorityWeight
from bdcea.plots.catalogue import Plots

WEIGHT = PriorityWeight.preset("survey_median")
SIZES = [10, 50, 100, 200, 400, 800]
STUDY = {"study": "normal", "sd": 0.35}
STUDY_COSTS = {"people": 2e6, "fixed_cost": 2e5, "cost_per_participant": 1_000}
INCOMES = {"income": 3_000, "gini": 0.4, "poverty_line": 1_200}
NEED_DISEASE_DATA = ("disease_impacts", "disease_histogram")
NAMES = [
    "overview",
    *(name for name in dir(Plots) if not name.startswith("_")),
]


def inputs(result):
    """Two of a result's parameters, or names that it will refuse."""
    names = [] if result.parameters is None else list(result.parameters)
    quit_rates = [name for name in names if name.startswith("quit_rate")]
    return (quit_rates or names * 2 or ["x", "y"])[-2:]


@cache
def suited(result, name):
    """The result, with two characteristics or a part that patients pay if the figure needs them."""
    people = result.population
    if people is None or len(people.groups) < 4:
        return result
    if name == "by_characteristics":
        at = range(len(people.groups))
        levels = {"area": [people.groups[g // 2] for g in at], "sex": ["FM"[g % 2] for g in at]}
        crossed = bdcea.Population(
            people.size, groups=people.groups, characteristics=levels, ranked="area"
        )
        return result.set_population(crossed)
    if result.n_draws > 1 and "group" in result.draws:
        shape = (result.n_draws, len(result.strategies), len(people.groups))
        fees = np.random.default_rng(0).gamma(20, np.linspace(9, 3, shape[1])[:, None], shape)
        return result.replace(cost_parts={"Fees": fees}, payers={"Fees": "patient"})
    return result


def priced(result):
    """The same result, with most of its cost as a drug's."""
    cost = result.draws["cost"].to_numpy().reshape(state_of(result).outcomes.cost.shape)
    return result.replace(cost_parts={"Drug": 0.8 * cost})


def draw(result, name, backend, **options):
    result = priced(result) if name in ("breakdown", "break_even_cut") else result
    result = (
        suited(result, name) if name in ("by_characteristics", "financial_protection") else result
    )
    shares = np.full(len(result.strategies), 1 / len(result.strategies))
    arguments = {
        "risk_aversion": lambda: [[0, 0.4 / result.wtp]],
        "market_loss": lambda: [shares],
        "break_even_cut": lambda: ["Drug"],
        "one_way_curve": lambda: inputs(result)[:1],
        "two_way": lambda: inputs(result),
        "priority_weight": lambda: [WEIGHT],
        "evsi": lambda: [first_parameter(result), SIZES],
        "enbs": lambda: [first_parameter(result), SIZES],
        "scenarios": lambda: [result.sweep(wtp=[result.wtp / 2, 1.5 * result.wtp])],
    }.get(name, list)()
    options |= {"evsi": STUDY, "enbs": STUDY | STUDY_COSTS, "financial_protection": INCOMES}.get(
        name, {}
    )
    return (result.plot if name == "overview" else getattr(result.plot, name))(
        *arguments, backend=backend, **options
    )


def first_parameter(result):
    return "none" if result.parameters is None else result.parameters.columns[0]


def columns(table):
    return [table[name] for name in table]


def split(series):
    """A column with a comparison as its outer level, as one array per comparison."""
    return [series.xs(label) for label in series.index.unique(0)]


def draws(result, *names):
    return [each for name in names for each in split(result.impact_draws[name])]


def baseline_curve(result):
    return [bdcea.equity.lorenz(result.population.health, result.population.size).health]


def shown_ranking(result):
    return [[result.evppi(objective="health")["evppi"].iloc[0]]]


def fitted_plus_residual(result):
    """The regression's fitted values have the mean of the net benefit."""
    chart = result.plot.evppi_residuals("chart").to_frame().query("role == 'draws'")
    totals = (chart["x"] + chart["y"]).to_numpy().reshape(len(result.comparisons), -1)
    np.testing.assert_allclose(totals, result.simulation_table().filter(like="difference").T)
    return [each["y"] for _, each in chart.groupby("series")]


NUMBERS = {
    "overview": lambda r: [*columns(r.p_best), *split(r.by_group["net_benefit"]), *draws(r, "nhb")],
    "ce_plane": lambda r: [[each] for each in r.incremental[["effect", "cost"]].to_numpy().ravel()],
    "eib": lambda r: [
        *columns(r.eib),
        *([each] for each in r.break_even),
        r.intervals().xs("eib", level=1)["upper"][:1],
    ],
    "ceac": lambda r: [r.wtp_grid, *columns(r.ceac)],
    "ceaf": lambda r: [*columns(r.p_best), r.ceaf.query("best == 'Varenicline'")["probability"]],
    "expected_loss": lambda r: columns(r.expected_loss),
    "evpi": lambda r: [r.evpi],
    "net_benefit_density": lambda r: [[0]],
    "frontier": lambda r: columns(r.frontier[["effect", "cost"]]),
    "equity_plane": lambda r: [*draws(r, "nhb", "equity_gain"), r.impact["equity_gain"][:1]],
    "by_group": lambda r: [
        each
        for name in ("benefit", "opportunity_cost", "net_benefit")
        for each in split(r.by_group[name])
    ],
    "by_characteristics": lambda r: [
        (1e5 * each / r.population.size)[::2] for each in split(r.by_group["net_benefit"])
    ],
    "financial_protection": lambda r: split(
        suited(r, "financial_protection").financial_protection(**INCOMES)["spending_averted"]
    ),
    "staircase": lambda r: [
        r.recipients.prevalence.mean(axis=0),
        r.recipients.uptake.mean(axis=0),
        r.opportunity_cost_shares,
    ],
    "baseline": lambda r: [r.population.health, [68.32 - 13.9 / 2, 68.32 + 13.9 / 2]],
    "equity_weights": lambda r: [[r.set_eta(eta).by_group["weight"].iloc[0] for eta in (0, 7, 20)]],
    "eta_profile": lambda r: [
        *columns(r.eta_profile),
        [10.95],
        r.set_eta(5).intervals().xs("ede_gain", level=1)["lower"][:1],
    ],
    "equity_acceptability": lambda r: columns(r.p_best_by_eta),
    "decision_map": lambda r: [[0.47]],
    "lorenz": baseline_curve,
    "dominance": lambda r: split(r.dominance()["p_dominates"]),
    "tornado": lambda r: [*split(r.sensitivity()["low"]), *split(r.sensitivity()["high"])],
    "scenarios": lambda r: [r.sweep(wtp=[1e4, 3e4])["ede_gain"].xs(r.comparisons[0], level=1)],
    "information_rank": shown_ranking,
    "evppi": lambda r: [r.evpi[::10], r.evppi("quit_rate_varenicline")["evppi"]],
    "evsi": lambda r: [
        r.evsi(first_parameter(r), SIZES, **STUDY)["evsi"],
        r.evppi(first_parameter(r))["evppi"],
    ],
    "enbs": lambda r: [r.evsi(first_parameter(r), SIZES, **STUDY, **STUDY_COSTS)["enbs"]],
    "evppi_residuals": fitted_plus_residual,
    "ancova": lambda r: [
        each[["quit_rate_varenicline", "unexplained"]] for each in split(r.ancova()["adjusted"])
    ],
    "risk_aversion": lambda r: split(r.risk_aversion(2e-5).droplevel(0)["certainty_equivalent"]),
    "subgroups": lambda r: [*split(r.subgroups()["eib"]), *split(r.subgroups()["eib_upper"])],
    "headroom": lambda r: [*columns(r.headroom()), r.headroom(level=0.95)["welfare_upper"]],
    "breakdown": lambda r: split(priced(r).breakdown["increment"]),
    "break_even_cut": lambda r: [
        [value]
        for value in priced(r)
        .replace(price_cuts={r.strategies[1]: {"Drug": 1}})
        .incremental["eib"][:1]
    ],
    "one_way": lambda r: [rows[:8] for end in ("low", "high") for rows in split(r.one_way()[end])],
    "one_way_curve": lambda r: r.one_way(inputs(r)[0])[["low", "high"]].to_numpy().reshape(-1, 1),
    "two_way": lambda r: [[r.parameters[name].mean()] for name in inputs(r)],
    "market_loss": lambda r: columns(r.market_loss([1 / 3] * 3)),
    "convergence": lambda r: [r.incremental["eib"][:1], r.decision["evpi"][:1]],
    "priority_weight": lambda r: [WEIGHT([0, 10, 70])],
    "disease_impacts": lambda r: [bdcea.diseases.impacts().query("significant")["impact"][:50]],
    "disease_histogram": lambda r: [r.impact["gap_per_opportunity_cost"][:1]],
}
