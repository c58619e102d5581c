"""Each claim is read back out of the text, and checked against the result's own tables."""

import re

import numpy as np
import pytest

import bdcea
from bdcea import Population, Recipients
from bdcea.errors import collected_warnings
from tests.reports.reading import NUMBER, first_page, flat, page, value

NAME = r"S\d+"
KINDS = ["plain", "dominance", "tie", "twins", "one draw", "no population", "twelve", "threshold"]
KINDS += ["no health", "reversed health", "unordered"]


def seeded(kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    count = 12 if kind == "twelve" else rng.integers(2, 5)
    draws = 1 if kind == "one draw" else rng.choice([30, 1_000] if count < 4 else [30])
    effect = rng.normal(0, 1, count) + rng.normal(0, rng.choice([0.01, 1]), (draws, count))
    cost = 20_000 * (effect.mean(axis=0) + rng.normal(0, 0.3, count)) + rng.normal(
        0, 99, effect.shape
    )
    if kind == "dominance":
        cost = -1_000 * effect
    elif kind == "twins":
        best = np.argmax((20_000 * effect - cost).mean(axis=0))
        effect[:, best - 1], cost[:, best - 1] = effect[:, best], cost[:, best]
    elif kind == "tie":
        cost = 20_000 * effect
    settings = {"wtp": 20_000, "strategies": [f"S{at}" for at in range(count)]}
    if kind != "no population":
        health = {"no health": None, "reversed health": [73, 70, 68, 65, 60]}
        with collected_warnings():
            people = Population(
                [1e6] * 5, health.get(kind, [60, 65, 68, 70, 73]), ordered=kind != "unordered"
            )
        uptake = {name: rng.uniform(0.2, 1, 5) for name in settings["strategies"][1:]}
        varied = kind in ("plain", "threshold", "twelve", "one draw")
        recipients = Recipients(rng.integers(1, 9_000, 5), uptake=uptake if varied else 1)
        settings |= {"population": people, "recipients": recipients}
    if kind == "threshold":
        settings["opportunity_cost_threshold"] = rng.choice([8_000, 50_000])
    return bdcea.dcea(effect, cost, **settings)


CASES = [(kind, seed) for kind in KINDS for seed in range(1 if kind == "twelve" else 3)]


def close(text, truth):
    """A sentence has three digits, and two for a small amount of money."""
    return value(text) == pytest.approx(truth, rel=0.05 if "£" in text and truth < 100 else 0.005)


def sure(said, share, draws):
    if said.startswith("in all"):
        return share == pytest.approx(1) and value(said) == draws
    if said.startswith("in none"):
        return share == 0
    return 0 < value(said) < 100 and value(said) == pytest.approx(100 * share, abs=0.51)


def check_the_choice(result, text):
    benefit = result.totals["net_benefit"].sort_values(ascending=False)
    top = benefit.index[benefit >= benefit.iloc[0] - 1e-6]
    if len(top) > 1:
        named = re.search(
            r"per QALY, the best choices are (.*?), which are (equivalent|tied)", text
        )
        assert set(re.findall(NAME, named[1])) <= set(top)
        assert (named[2] == "equivalent") == (np.ptp(result.totals.loc[top, "cost"]) == 0)
        return
    name, said = re.search(
        rf"per QALY, the best choice is ({NAME})(?: \((.*?)\))?\.", text
    ).groups()
    assert name == top[0] and (said is None) == (result.n_draws == 1)
    assert said is None or sure(said, result.decision["p_best"].iloc[0], result.n_draws)
    for second in re.findall(rf"runner-up, ({NAME})|({NAME}) is the runner-up", text):
        assert benefit["".join(second)] == pytest.approx(benefit.iloc[1])


def check_impacts(result, text):
    interval = rf"(?: \(95% interval ({NUMBER}) to ({NUMBER})\))?"
    health = (
        rf"(?:(gains|loses) ({NUMBER}) QALYs?{interval} against|gives the same total health as)"
    )
    claims = re.findall(rf"({NAME}),? {health} ({NAME})((?:, (?:and|but) .*?)?)\.(?: |$)", text)
    for a, verb, amount, low, high, b, rest in claims:
        compared = result.set_comparisons([(a, b)])
        row, sign = compared.impact.iloc[0], {"gains": 1, "loses": -1, "": 0}[verb]
        assert np.sign(row["nhb"]) == sign and (not sign or close(amount, abs(row["nhb"])))
        if low:
            limits = sign * compared.intervals().xs("nhb", level=1)[["lower", "upper"]].iloc[0]
            assert close(low, limits.min()) and close(high, limits.max())
        if moved := re.search(rf"(narrows|widens) the health gap.*? by ({NUMBER})", rest):
            before, after = compared.inequality.xs("gap", level=1).iloc[0][["before", "after"]]
            smaller = row["gap_reduction"] > 0 if np.isnan(before) else abs(after) < abs(before)
            assert smaller == (moved[1] == "narrows")
            assert close(moved[2], abs(row["gap_reduction"]))
        elif moved := re.search(rf"(improves|worsens) equity by ({NUMBER})", rest):
            assert (row["equity_gain"] > 0) == (moved[1] == "improves")
            assert close(moved[2], abs(row["equity_gain"]))
        else:
            assert not abs(row["gap_reduction"]) > 0
    return len(claims)


def check_increments(result, text):
    pattern = (
        rf"({NAME}),? (gains|loses) ({NUMBER}) QALYs? and costs ({NUMBER}) (more|less) per[a-z ]* "
        rf"against ({NAME}), (?:so it is (\w+)|(an ICER of|saving) ({NUMBER}))"
    )
    claims = re.findall(pattern, text)
    for a, verb, effect, cost, side, b, verdict, kind, ratio in claims:
        row = result.set_comparisons([(a, b)]).incremental.iloc[0]
        assert (row["effect"] > 0, row["cost"] > 0) == (verb == "gains", side == "more")
        assert close(effect, abs(row["effect"])) and close(cost, abs(row["cost"]))
        assert row["verdict"] == verdict if verdict else close(ratio, row["icer"])
        assert (kind == "saving") == row["verdict"].startswith("less")
    return len(claims)


def check_turns(result, text):
    turns = re.findall(rf"to ({NAME})(?: \(.*?\))? (below|above) ({NUMBER})", text)
    assert bool(turns) == bool(len(result.break_even))
    for name, side, amount in turns:
        point = result.break_even[np.abs(result.break_even - value(amount)).argmin()]
        beyond = result.set_wtp(point * (1 + 1e-6 if side == "above" else 1 - 1e-6))
        assert close(amount, point) and beyond.decision["best"].iloc[0] == name
    if result.population is None or result.population.health is None:
        assert "η" not in text
        return
    if named := re.search(rf"η = 10.95, the best choice is ({NAME})", text):
        assert named[1] == result.decision.loc["welfare", "best"]
    switches = result.switching_values().query("setting == 'eta'")
    said = re.findall(rf"to ({NAME}) at η = ({NUMBER})", text)
    assert [name for name, _ in said] == list(switches["to"])
    assert [value(eta) for _, eta in said] == pytest.approx(list(switches["value"]), abs=0.0501)
    best = result.decision["best"]
    if "For total health" in text:
        assert best["health"] != best["cost_effectiveness"] and best["health"] in text
    else:
        lead = result.set_comparisons("all").impact["nhb"].abs()
        assert best["health"] == best["cost_effectiveness"] or lead.min() == 0


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_the_claims_agree_with_the_tables(kind, seed):
    result = seeded(kind, seed)
    summary = result.summary()
    all_alike = np.ptp(result.totals["cost"]) == 0
    for text in (flat(summary.partition("\n\n")[0]), first_page(result)):
        check_the_choice(result, text)
        check_turns(result, text)
        claims = check_impacts(result, text) if result.population else 0
        assert claims + check_increments(result, text) or all_alike
        assert not re.search(r"\bnan\b|n/a|None\b(?! of)|(?<![\d.])(100|0)%|ICER of −", text)
    lines = summary.splitlines()
    assert max(map(len, lines)) <= 100
    assert len(lines) <= 35 or len(result.strategies) > 3


@pytest.mark.parametrize(("kind", "seed"), [(kind, 3) for kind in KINDS])
def test_the_tables_hold_the_results_numbers_and_their_arithmetic(kind, seed):
    result = seeded(kind, seed)
    tables = result.tables()
    for (label, row), shown in zip(
        result.incremental.iterrows(), tables["incremental"].itertuples(), strict=True
    ):
        assert shown[0] == label
        if row["verdict"].startswith(("more", "less")):
            assert value(shown[3]) == pytest.approx(row["icer"], abs=0.5, rel=0.005)
            assert value(shown[2]) / value(shown[1]) == pytest.approx(value(shown[3]), abs=0.51)
        else:
            assert shown[3] == row["verdict"]
        [line] = (
            line
            for line in result.summary().splitlines()[3:]
            if line.startswith(f"{label} ") and "£" in line
        )
        assert value(re.split(r"\s{2,}", line)[4]) == pytest.approx(row["eib"], abs=0.51)
    for _, status, _, _, effect, cost, icer in tables["frontier"].itertuples():
        if icer != "–":
            assert status == "frontier"
            assert value(cost) / value(effect) == pytest.approx(value(icer), abs=0.51)
    if result.population:
        shown = tables["by_group"].iloc[:, 1:].map(value).to_numpy()
        truth = result.nice_table().iloc[:, 1:4].to_numpy()
        assert shown == pytest.approx(truth, abs=0.005 * np.abs(truth).max())
    for a, verdict, b in re.findall(
        rf"({NAME}) is (dominated by|equivalent to) ({NAME})", page(result)
    ):
        assert result.set_comparisons([(a, b)]).incremental["verdict"].item() == verdict.split()[0]


def test_the_cases_reach_every_quadrant():
    results = [seeded("plain", seed).set_comparisons("all") for seed in range(6)]
    seen = {name for result in results for name in result.impact["quadrant"]}
    assert seen == {"win-win", "win-lose", "lose-win", "lose-lose"}
