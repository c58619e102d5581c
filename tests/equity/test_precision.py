import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from bdcea.equity import welfare
from tests import plain
from tests.plain import exact

SIZE = np.array([7e6, 4e6, 19e6, 11.5e6, 16e6])
HEALTH = np.array([62.2, 65.5, 69.5, 71.1, 73.3])
ETAS = {
    "atkinson": [0, 1e-9, 0.5, 1 - 1e-9, 1, 1 + 1e-9, 10.95, 50, 100],
    "kolm": [0, 1e-9, 0.15, 1, 10, 100],
    "gini": [1, 1 + 1e-9, 2, 5, 100],
}
pytestmark = pytest.mark.filterwarnings("ignore:eta. .* for Kolm welfare is like")


def check(health, effect, cost, people, family, etas):
    population = bdcea.Population(SIZE, health, ordered=False)
    effects, costs = np.array([[0 * effect, effect]]), np.array([[0 * effect, 0 * effect + cost]])
    result = bdcea.dcea(
        effects, costs, population=population, recipients=people, welfare=family, eta_grid=etas
    )
    size, benefit = exact(SIZE), exact(people) * exact(effect)
    lost = exact(people).sum() * exact(cost) / 25_000 * size / size.sum()
    scale = float(sum(abs(benefit)) + sum(abs(lost)))
    for eta in etas:
        before = plain.ede(exact(health), size, family, eta)
        after = plain.ede(exact(health) + (benefit - lost) / size, size, family, eta)
        truth = pytest.approx(float(size.sum() * (after - before)), abs=1e-9 * scale, rel=0)
        assert result.set_eta(eta).impact["ede_gain"].item() == truth
        assert result.eta_profile.loc[eta].item() == truth


@pytest.mark.parametrize("family", ETAS)
@pytest.mark.parametrize("people", [[0, 0, 1, 0, 0], [300, 200, 100, 50, 5], SIZE / 1_000, SIZE])
@pytest.mark.parametrize("effect", [[1, 1, 1, 1, 1], [30, -25, 2, 0.5, -40]])
def test_ede_gain_matches_fifty_digits(family, people, effect):
    check(
        HEALTH,
        np.array(effect, dtype=float),
        20_000,
        np.array(people, dtype=float),
        family,
        ETAS[family],
    )


@given(st.integers(0, 10**6), st.sampled_from(list(ETAS)), st.sampled_from([0, 1e-8, 1e-3]))
def test_precision_where_groups_are_nearly_tied(seed, family, apart):
    generator = np.random.default_rng(seed)
    health = generator.choice([60.0, 70.0], 5) + apart * generator.normal(size=5)
    people = generator.random(5) * 10 ** generator.uniform(0, 6)
    check(health, generator.normal(size=5), 5_000, people, family, ETAS[family])


@pytest.mark.parametrize("family", ETAS)
@pytest.mark.parametrize("baselines", [1, 3])
@pytest.mark.parametrize("scale", [1e-9, 1e-3, 0.03, 0.5, 1.5, 10])
def test_every_size_of_change_on_the_usual_grid(family, baselines, scale):
    """Small and large changes together. In one draw two groups may swap ranks."""
    generator, etas = np.random.default_rng(0), np.array(welfare.FAMILIES[family].grid)
    health = generator.normal(HEALTH, 3, (baselines, 5))
    health[-1, 1] = health[-1, 0] + scale / 10
    change = scale * generator.uniform(-1, 1, (3, 1, 5))
    gain, size = welfare.ede_gain(health, SIZE, family, etas)(change), exact(SIZE)
    for draw, start in enumerate(np.broadcast_to(health, (3, 5))):
        for at in (0, 1, 2, 21, 40):
            before = plain.ede(exact(start), size, family, etas[at])
            after = plain.ede(exact(start) + exact(change[draw, 0]), size, family, etas[at])
            error = gain[draw, 0, at] - float(size.sum() * (after - before))
            assert abs(error) < 1e-12 * scale * SIZE.sum()


@pytest.mark.parametrize(("family", "eta"), [("atkinson", 3.0), ("kolm", 0.3), ("gini", 4.0)])
@pytest.mark.parametrize("people", [1.0, 3e6])
def test_changes_in_indices_keep_their_digits(family, eta, people):
    population, counts = bdcea.Population(SIZE, HEALTH), people * np.array([1, 0, 0.5, 0, 0])
    table = bdcea.dcea(
        2, 0, population=population, recipients=counts, welfare=family, eta=eta
    ).inequality
    etas, size = {"atkinson": 10.95, "kolm": 0.15, "gini": 2, family: eta}, exact(SIZE)
    before = plain.indices(exact(HEALTH), size, etas)
    after = plain.indices(exact(HEALTH) + 2 * exact(counts) / size, size, etas)
    for name, row in table.droplevel(0).iterrows():
        truth = [before[name], after[name], after[name] - before[name]]
        assert row.tolist() == pytest.approx([float(each) for each in truth], rel=1e-9, abs=0)
