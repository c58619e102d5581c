"""What the decision model produced, as it is saved: its outcomes and its parameters."""

import numpy as np

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.inputs import labels, parts
from bdcea.inputs.outcomes import Outcomes, check_size
from bdcea.inputs.parameters import Parameters
from bdcea.saved import draws
from bdcea.saved.fields import Arrays, Fields, Json, present


def write_outcomes(outcomes: Outcomes, arrays: Arrays, place: str) -> Json:
    def named(kind: str) -> list[Json]:
        return [
            {"name": name, "values": arrays.add(f"{place}/{kind}/{at}", values)}
            for at, (name, values) in enumerate(getattr(outcomes, kind).items())
        ]

    order = outcomes.given_order
    return present(
        {
            "effect": arrays.add(f"{place}/effect", outcomes.effect),
            "cost": arrays.add(f"{place}/cost", outcomes.cost),
            "strategies": outcomes.strategies,
            "groups": outcomes.groups,
            "draws": draws.write(outcomes.draws, arrays, place),
            "resorted": outcomes.resorted or None,
            "given_order": None if order is None else arrays.add(f"{place}/given_order", order),
            "source": outcomes.source,
            "note": outcomes.note,
            "reading": outcomes.reading,
            "cost_parts": named("cost_parts"),
            "other_outcomes": named("other_outcomes"),
            "cost_is_sum": outcomes.cost_is_sum or None,
            "at_fallback_price": named("at_fallback_price"),
            "pooled_fallback": outcomes.pooled_fallback,
        }
    )


def read_outcomes(fields: Fields) -> Outcomes:
    effect, cost = fields.numbers("effect", 3), fields.numbers("cost", 3)
    fields.require(cost.shape == effect.shape, "cost", f"needs the shape {effect.shape}")
    n_draws, n_strategies, n_groups = effect.shape
    check_size(n_draws, n_strategies, n_groups)
    order = fields.optional("given_order", lambda key: fields.array(key, "iu", 1).astype(np.intp))
    is_order = order is None or np.array_equal(np.sort(order), np.arange(n_draws))
    fields.require(is_order, "given_order", "needs each draw's position once")

    def one(entry: Fields) -> tuple[str, FloatArray]:
        values = entry.numbers("values", 3)
        entry.require(values.shape == effect.shape, "values", f"needs the shape {effect.shape}")
        return entry.text("name"), values

    def named(kind: str) -> dict[str, FloatArray]:
        entries = fields.optional(kind, lambda key: fields.parts(key, one)) or []
        names = labels.distinct([name for name, _ in entries], fields.where(kind))
        return dict(zip(names, (values for _, values in entries), strict=True))

    return Outcomes(
        effect,
        cost,
        strategies=read_names(fields, "strategies", n_strategies),
        groups=fields.optional("groups", lambda key: read_names(fields, key, n_groups)),
        draws=draws.read(fields, n_draws),
        resorted=bool(fields.optional("resorted", fields.flag)),
        given_order=order,
        source=fields.optional("source", fields.text),
        note=fields.optional("note", fields.text),
        reading=fields.optional("reading", fields.texts) or (),
        cost_parts=named("cost_parts"),
        other_outcomes=named("other_outcomes"),
        cost_is_sum=bool(fields.optional("cost_is_sum", fields.flag)),
        at_fallback_price=named("at_fallback_price"),
        pooled_fallback=fields.optional("pooled_fallback", fields.text),
    )


def read_names(fields: Fields, key: str, count: int) -> tuple[str, ...]:
    fields.require(len(fields.texts(key)) == count, key, f"needs {count:,} names")
    return labels.distinct(fields.texts(key), fields.where(key))


def check_dropped_fallback(fields: Fields, outcomes: Outcomes, fallback: Outcomes | None) -> None:
    if fallback is not None:
        n_draws, _, n_groups = outcomes.effect.shape
        alike = fallback.effect.shape == (n_draws, 1, n_groups) and all(
            list(getattr(fallback, kind)) == list(getattr(outcomes, kind)) for kind in parts.KINDS
        )
        rule = "needs one strategy, with the draws, groups and parts of the outcomes"
        fields.require(alike and fallback.groups == outcomes.groups, "dropped_fallback", rule)


def write_parameters(parameters: Parameters, arrays: Arrays, place: str) -> Json:
    return present(
        {
            "values": arrays.add(f"{place}/values", parameters.values),
            "names": parameters.names,
            "levels": parameters.levels,
            "draws": draws.write(parameters.draws, arrays, place),
            "reading": parameters.reading,
        }
    )


def read_parameters(fields: Fields) -> Parameters:
    values = fields.numbers("values", 2)
    names = tuple(checks.label(name, fields.where("names")) for name in fields.texts("names"))
    columns = {name: at for at, name in enumerate(names)}
    one_each = len(columns) == len(names) == values.shape[1]
    fields.require(one_each, "names", f"needs {values.shape[1]:,} different names")

    def read_levels(by_name: Fields) -> dict[str, tuple[str, ...]]:
        levels = {}
        for name in by_name.names():
            by_name.require(name in columns, name, "is not one of the parameters")
            texts = tuple(checks.label(text, by_name.where(name)) for text in by_name.texts(name))
            by_name.require(len(set(texts)) == len(texts), name, "has a level twice")
            coded = np.isin(values[:, columns[name]], np.arange(len(texts))).all()
            by_name.require(coded, name, "needs a level for each of the parameter's values")
            levels[name] = texts
        return levels

    return Parameters(
        values,
        names,
        levels=fields.optional_part("levels", read_levels) or {},
        draws=draws.read(fields, len(values)),
        reading=fields.optional("reading", fields.texts) or (),
    )
