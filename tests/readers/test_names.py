"""Renaming the strategies never changes a number, though the names are the detector's own words."""

import re

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea.errors import collected_warnings
from bdcea.readers.detection import vocabulary
from tests.readers.reading import assert_same_analysis

WORDS = [" ".join(phrase) for phrase in vocabulary.TAGS if len("".join(phrase)) > 2]
WORDS += [
    "societal",
    "base case",
    "median",
    "run",
    "trial",
    "group",
    "treatment",
    "10 years",
    "3.5%",
]
NOUNS = ["Drug", "Bed", "Behaviour", "Weight", "Usual", "No", "Diet", "Screening", "Kit", "Nurse"]
EVERYDAY = [
    "net",
    "change",
    "loss",
    "total",
    "discount",
    "mean",
    "gain",
    "saving",
    "reduction",
    "delta",
]
FORMS = [
    "{o} {n}",
    "{n} {o}",
    "{o} ({n})",
    "{n}: {o}",
    "{o} - {n}",
    "{o}_{n}",
    "{n}_{o}",
    "{o}.{n}",
]
OUTCOMES = [("QALYs", "Cost"), ("Total QALYs", "Total costs (£)"), ("effect", "cost")]


def draws(generator, count, size):
    effect = size * (1 + np.arange(count) / 30) * generator.normal(1, 0.04, (30, count))
    return effect, (8_000 + 4_500 * np.arange(count)) * generator.normal(1, 0.08, (30, count))


def names_from(generator, count, words):
    def name():
        word, noun = generator.choice(words), generator.choice(NOUNS)
        forms = [f"{noun} {word}", f"{word.capitalize()} {noun.lower()}", word.capitalize()]
        return generator.choice(
            [
                *forms,
                f"{noun} with {word}",
                f"{word.capitalize()}-led {noun}",
                f"{noun} (20% {word})",
            ]
        )

    names = {}
    while len(names) < count:
        new = str(name())
        names.setdefault(re.sub(r"\W|s\b", "", new.casefold()), new)
    return list(names.values())


def sources(generator, names, effect, cost, folder):
    """The same draws in every header form, each with the options that it needs."""
    words = OUTCOMES[generator.integers(len(OUTCOMES))]
    cells = [
        (name, word, values[:, at])
        for at, name in enumerate(names)
        for word, values in zip(words, (effect, cost), strict=True)
    ]
    for form in FORMS:
        yield form, pd.DataFrame({form.format(o=word, n=name): v for name, word, v in cells}), {}
    for title, order in (("name over outcome", 1), ("outcome over name", -1)):
        table = pd.DataFrame({(name, word)[::order]: v for name, word, v in cells})
        table.sort_index(
            axis=1,
            level=0,
            sort_remaining=False,
            kind="stable",
            key=lambda own: pd.Index(pd.factorize(own)[0]),
        ).to_csv(folder / "psa.csv", index=False)
        yield title, folder / "psa.csv", {}
    long = {"strategy": np.tile(names, 30), words[0]: effect.ravel(), words[1]: cost.ravel()}
    yield "long", pd.DataFrame({"draw": np.arange(1, 31).repeat(len(names))} | long), {}
    yield "apart", pd.DataFrame(effect, columns=names), {"costs": pd.DataFrame(cost, columns=names)}


def outcome(source, options, names, effect, cost):
    """ "right", "renamed", "asked" or "wrong"."""
    try:
        with collected_warnings():
            table = bdcea.read_psa(source, **options)
    except bdcea.InputError:
        return "asked"
    if "strategy" not in table or len(table) != effect.size or "bdcea_comparator" in table.attrs:
        return "wrong"
    if not np.allclose(table[["effect", "cost"]], np.c_[effect.ravel(), cost.ravel()]):
        return "wrong"
    return "right" if list(table["strategy"].unique()) == names else "renamed"


def outcomes(seed, words, folder):
    generator = np.random.default_rng(seed)
    count = generator.choice([2, 2, 3, 4])
    names = names_from(generator, count, words)
    effect, cost = draws(generator, count, generator.choice([6, 0.7]))
    for form, source, options in sources(generator, names, effect, cost, folder):
        yield outcome(source, options, names, effect, cost), form, names


@pytest.mark.parametrize(
    ("words", "share"), [(EVERYDAY, 0.98), (WORDS, 0.95)], ids=["everyday", "all"]
)
def test_no_name_changes_a_number(words, share, tmp_path):
    found = [each for seed in range(40) for each in outcomes(seed, words, tmp_path)]
    assert [each for each in found if each[0] == "wrong"] == []
    assert np.mean([each[0] == "right" for each in found]) >= share


@pytest.mark.parametrize(
    "names",
    [
        ["Usual care", "Behaviour change"],
        ["No net", "Bed net"],
        ["Diet change", "Behaviour change"],
        ["Usual care", "Loss-framed incentive"],
        ["Weight loss A", "Weight loss B"],
        ["Usual care", "Drug", "Drug with discount"],
        ["Usual care", "Drug (20% discount)"],
        ["Total hip", "Total knee"],
        ["Mean", "Total", "Net"],
        ["Low cost kit", "Vit D x1000"],
    ],
    ids=", ".join,
)
def test_names_are_kept_whole_with_no_warning(names, tmp_path):
    generator = np.random.default_rng(0)
    effect, cost = draws(generator, len(names), 6)
    if "Drug" in names:
        effect[:, 2], cost[:, 2] = effect[:, 1], cost[:, 1] - 6_000
    for form, source, options in sources(generator, names, effect, cost, tmp_path):
        assert outcome(source, options, names, effect, cost) == "right", form
        result = bdcea.dcea(bdcea.read_psa(source, **options))
        assert result.icer.iloc[0] == pytest.approx(
            np.diff(cost.mean(0))[0] / np.diff(effect.mean(0))[0]
        )
        assert_same_analysis(source, **options)
