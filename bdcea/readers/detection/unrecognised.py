"""Why a table holds no effect and cost that go together, and what would make it open."""

import re
from collections import Counter
from collections.abc import Sequence

from bdcea.errors import InputError, listing
from bdcea.readers.detection import block, headers, repeats, vocabulary
from bdcea.readers.detection.block import Block
from bdcea.readers.detection.vocabulary import PLAIN
from bdcea.readers.refusals import Guess, Options, Unrecognised

ADVICE = (
    "Name the columns with columns={'effect': ..., 'cost': ...}, or each strategy's with arms=. If "
    "effects and costs are apart, pass the effects and then costs=."
)
_MOST_OFFERED = 6
_ENDS = {"low", "high"}, {"lower", "upper"}
_GAIN = re.compile(r"averted|avoided|prevented|gained|detected|saved|cured|^(?:inc|delta|Δ)", re.I)


def check(blocks: Sequence[Block]) -> None:
    """Refuse tables whose headers do not name the outcomes that they should hold."""
    if len(blocks) == 1 and len(blocks[0].roles) < 2:
        raise refusal(blocks)
    for each in blocks if len(blocks) == 2 else ():
        table, numeric = each.table, [c for c in each.unkeyed if each.table.is_numeric(c)]
        if not numeric:
            raise Unrecognised(f"{table.grid.place}: has no column of {each.role}s.")
        roles = [headers.roles_in(each.names[column], PLAIN) for column in numeric]
        if not each.given and all(own and each.role not in own for own in roles):
            raise InputError(
                f"{table.grid.place}: should hold {each.role}s, but its columns are "
                f"{table.describe(numeric)}. The effects come first, and the costs go in costs=."
            )


def refusal(blocks: Sequence[Block]) -> InputError:
    each = blocks[0]
    table, where, roles = each.table, block.place(blocks), each.roles
    if len(blocks) == 2:
        return Unrecognised(f"{where}: no cost goes with {table.describe(each.unkeyed)}. {ADVICE}")
    if not any(table.headers.values()):
        return Unrecognised(
            f"{where}: needs a header above its numbers, or else arms= to name its columns by "
            "letter."
        )
    traced = [header for c, header in table.headers.items() if c not in each.names]
    if headers.name_both_outcomes(traced) and "ignore" not in each.request.roles:
        return Unrecognised(
            f"{where}: its rows follow cycles or thresholds, and are not draws. If they are, give "
            "their cells=."
        )
    for column, header in each.names.items() if len(roles) == 1 else ():
        if not table.is_numeric(column) and (own := headers.roles_in(header, PLAIN) - roles):
            return Unrecognised(
                f"{where}: the column {table.title(column)!r} has too few numbers to be the "
                f"{own.pop()}s. {ADVICE}"
            )
    numeric = [column for column in each.unkeyed if table.is_numeric(column)]
    keys = {word.key for column in each.names for word in each.words(column)}
    is_one_way = any(ends <= keys for ends in _ENDS) or "parameter" in keys
    one_way = f" {repeats.AS_ONE_WAY}" * is_one_way
    benefits = [
        c for c in numeric if any(w.tag == "net benefit" or w.key == "nb" for w in each.words(c))
    ]
    if benefits and not roles:
        return Unrecognised(
            f"{where}: has net benefits ({table.describe(benefits)}), but no costs and effects, "
            "which a net benefit cannot be split into. Have the model save each strategy's cost "
            f"and effect in every draw.{one_way}"
        )
    wordings = [headers.wording(*each.names[column]) for column in each.outcomes]
    worded = {wording.role for wording in wordings if wording}
    missing = " or ".join(role for role in headers.ROLES if role not in worded)
    what = f"has no {missing} column" if missing else "has no effect and cost that go together"
    message = f"{where}: {what} among {listing(map(table.title, table.headers), 12)}.{one_way}"
    offers = _other_effects(each, numeric) if missing == "effect" else []
    if len(numeric) == 2 and not roles:
        sides = table.references(numeric)
        offers = [
            (
                f"The effect is {effect!r}, and the cost is {cost!r}",
                {"columns": {"effect": effect, "cost": cost}},
            )
            for effect, cost in (sides, sides[::-1])
        ]
    return Guess(message, offers) if offers else Unrecognised(f"{message} {ADVICE}")


def _other_effects(each: Block, numeric: list[int]) -> list[tuple[str, Options]]:
    """Health may be counted in cases averted, or in anything else that each strategy has."""
    in_costs = {
        word.key
        for column in each.outcomes
        for word in each.words(column)
        if word.tag not in vocabulary.DIFFERENCE
    }
    gains: dict[str, None] = {}
    counts: Counter[str] = Counter()
    for column in (column for column in numeric if column not in each.outcomes):
        header, words = each.table.header(column), each.words(column)
        own = [word.key for word in words if word.key not in in_costs]
        name = header if len(own) == len(words) else " ".join(own)
        if name and not headers.is_derived(header) and name != "nb":
            gains |= {name: None} if _GAIN.search(header) else {}
            counts[name] += 1
    offers = [(f"The effect is {name!r}", "effect", name) for name in sorted(gains)] or [
        (f"The effect is {name!r}, and {more} is better", role, name)
        for name, count in counts.items()
        if 1 < count == len(each.outcomes)
        for role, more in (("effect", "more"), ("loss", "less"))
    ]
    return [(title, {"columns": {role: name}}) for title, role, name in offers[:_MOST_OFFERED]]
