"""How settings and blocks are declared in the body of `State`.

In that class body each name holds a `Node`, while in an instance it holds a value. The functions
here tell mypy the type of the value, as `dataclasses.field` does. So mypy checks a block's
dependencies as if they were the arguments of a call, and infers the block's type from its function.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar, cast

from bdcea.errors import InputError

Needs = ParamSpec("Needs")
Value = TypeVar("Value")


@dataclass(eq=False)
class Node:
    """A block, or a setting if it has no function."""

    function: Callable[..., object] | None = None
    needs: tuple["Node", ...] = ()
    needs_population: bool = False
    pools_groups: bool = False
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, state: Any, owner: type) -> "Node":
        """Reached only if a state has no value for this block, as `pooled_block` describes."""
        if state is None:
            return self
        raise InputError(
            f"effects: has {state.outcomes.effect.shape[2]} groups, so pass `population` and "
            "`recipients`, which say how many people each group stands for. Without them there "
            "are results only for each group alone, in subgroups()."
        )


def setting() -> Any:
    """Declare something that the user gives. Its annotation is its type once checked."""
    return Node()


def block(function: Callable[Needs, Value], *needs: Needs.args, **named: Needs.kwargs) -> Value:
    """Declare a block as `function` of settings and of blocks that are declared above it."""
    return cast(Value, Node(function, _nodes(needs, named)))


def population_block(
    function: Callable[Needs, Value], *needs: Needs.args, **named: Needs.kwargs
) -> Value:
    """Declare a block that is None without a population. Call `need_population` before using it."""
    return cast(Value, Node(function, _nodes(needs, named), needs_population=True))


def pooled_block(
    function: Callable[Needs, Value], *needs: Needs.args, **named: Needs.kwargs
) -> Value:
    """Declare a block that adds up the groups.

    Outcomes by group cannot be added up without a population. The block is then left out, with all
    that depends on it, and reading any of them raises an `InputError`.
    """
    return cast(Value, Node(function, _nodes(needs, named), pools_groups=True))


def present(node: Value | None) -> Value:
    """Pass a `population_block` a setting that is None only when there is no population."""
    return cast(Value, node)


def _nodes(needs: tuple[object, ...], named: object) -> tuple[Node, ...]:
    if named or not all(isinstance(need, Node) for need in needs):
        raise TypeError("A block depends only on settings and blocks, passed by position.")
    return cast(tuple[Node, ...], needs)
