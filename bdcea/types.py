"""The names that public signatures give to what they accept.

Other libraries' tables and arrays are described by what they can do, so none of those libraries
has to be installed.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent import futures
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np
import pandas as pd


class Array(Protocol):
    """A numpy array, or a table, column or array of pandas, polars, pyarrow or xarray."""

    def __array__(self) -> object: ...


class LazyTable(Protocol):
    """A table that is yet to be computed, such as a polars `LazyFrame`."""

    def collect_schema(self) -> object: ...


class DaskClient(Protocol):
    def get_executor(self) -> object: ...


FilePath: TypeAlias = str | os.PathLike[str]
"""Where a file is."""

Numbers: TypeAlias = float | Sequence[float] | Array
"""One number, or a flat list of them."""

Values: TypeAlias = Numbers | Sequence[Numbers | Sequence[Numbers]]
"""Numbers with up to three axes, in the order draw, strategy, group."""

Table: TypeAlias = FilePath | pd.DataFrame | Array | LazyTable
"""A table with named columns, in a file or in memory."""

Source: TypeAlias = Table | Values
"""Draws: a file, numbers, or an object of numpy, pandas, polars, pyarrow or xarray."""

# A mapping's keys are Any because a dict is invariant in them, and labels may be text or numbers.
ParameterSource: TypeAlias = Source | Mapping[Any, Numbers | Sequence[str]]
"""A model's parameters: any `Source`, a dict of columns, or a posterior."""

ByGroupLike: TypeAlias = Numbers | Sequence[Numbers] | Mapping[Any, float] | pd.DataFrame
"""One number, one value per group (as a list, a dict or a Series), or draws × groups."""

ByStrategy: TypeAlias = ByGroupLike | Mapping[str, ByGroupLike]
"""Values by group for every strategy, or a dict of them by strategy."""

Totals: TypeAlias = Mapping[str, Numbers] | pd.DataFrame | Array
"""A total, or draws of it, by strategy: a dict, a Series, or a table of draws × strategies."""

NamedDraws: TypeAlias = Mapping[str, Values | pd.DataFrame | Mapping[Any, Numbers]]
"""Parts of the cost or other outcomes by name, each in the form of the costs or the effects."""

Perspective: TypeAlias = Literal["health", "societal"]
"""Whose costs the cost-effectiveness results count: the health service's, or everyone's."""

Cuts: TypeAlias = Mapping[str, Mapping[str, float]]
"""Shares of the list price that are taken off, by strategy and then by part."""

Weight: TypeAlias = float | Array
"""A severity weight, or what `shortfall()` returned."""

Names: TypeAlias = Sequence[str] | Array
"""A list of names, or a table's columns or index."""

Comparisons: TypeAlias = str | Sequence[str | Sequence[str]]
"""`"all"`, or a list of labels such as `"B vs A"` or of pairs such as `("B", "A")`."""

ParameterSets: TypeAlias = str | Names | Mapping[str, str | Names]
"""One parameter, one set of them, or several sets by label."""

Executor: TypeAlias = futures.Executor | DaskClient
"""A `concurrent.futures` executor, or a Dask client."""

Objective: TypeAlias = Literal["cost_effectiveness", "health", "equity", "welfare"]
"""What the best strategy is to have most of."""

OneWayObjective: TypeAlias = Objective | Literal["gap", "icer"]
"""What a tornado shows. The gap and the ICER need the model's own one-way table."""

Scenarios: TypeAlias = Mapping[str, Mapping[str, object] | Table]
"""By name, the settings that each scenario changes, or a run of the model."""

Welfare: TypeAlias = Literal["atkinson", "kolm", "gini"]
"""A family of social welfare functions."""

Gradient: TypeAlias = Literal["flat", "slight", "moderate", "steep", "reverse"]
"""A named way in which the opportunity cost falls on the groups."""

Method: TypeAlias = Literal["spline", "gp"]
"""The regression by which the value of information is estimated."""

Study: TypeAlias = (
    Literal["binomial", "poisson", "normal"]
    | Callable[[pd.DataFrame, int, np.random.Generator], Array | Mapping[str, Array]]
)
"""What a study observes, or a function from parameters, size and a generator to its summaries."""

Preset: TypeAlias = Literal["gbd", "survey_mean", "survey_median"]
"""A published curve of priority weights."""

Template: TypeAlias = Literal["academic", "nice", "cadth"]
"""The layout of a report."""


Questions: TypeAlias = Mapping[str, Mapping[str, object]]
"""Further questions by name, each with its arguments, as in the sections of `analysis.toml`."""


class About(TypedDict, total=False):
    """What a report needs that only its author knows. Each is text, and three may be numbers."""

    rationale: str
    """Why the analysis was done, and why these groups were chosen."""
    perspective: str
    horizon: str | float
    """A number is in years."""
    discount_rate: str | float
    """A number is a yearly rate, such as 0.035."""
    price_year: str | int
    period: str
    """The period that the recipients cover, such as "one year of new patients"."""
    limitations: str
    funding: str
