"""A user's program, for mypy to check. An ignored error that does not occur is itself an error."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import assert_type

import numpy as np
import pandas as pd
import polars as pl
import xarray as xr
from matplotlib.figure import Figure
from plotnine import ggplot
from plotnine.composition import Compose

import bdcea
from bdcea.equity import PriorityWeight


def right_calls(
    frame: pd.DataFrame, table: pl.DataFrame, draws: xr.DataArray, posterior: xr.Dataset
) -> None:
    result = bdcea.dcea(**bdcea.examples.smoking(100, area="York"))
    assert_type(result, bdcea.DCEA)
    assert_type(result.set_eta(5).set_welfare("kolm").replace(wtp=2e4, eta=None), bdcea.DCEA)
    assert_type(bdcea.set_wtp(result, 30_000), bdcea.DCEA)
    assert_type(result.impact, pd.DataFrame)
    assert_type(result.strategies, tuple[str, ...])

    bdcea.dcea(1, 40_000, population="england", recipients=[900, 750, 600, 500, 400])
    bdcea.dcea([[5, 6.5]], [[0, 9_000]], strategies=["A", "B"], comparisons=[("B", "A")])
    bdcea.dcea(np.ones((9, 2)), np.ones((9, 2)), wtp_grid=np.arange(9), eta_grid=range(5))
    bdcea.dcea("psa.csv", parameters=Path("parameters.csv"), opportunity_cost_shares="steep")
    bdcea.dcea(frame, frame, strategies=frame.columns, parameters={"rate": frame["rate"]})
    bdcea.dcea(table, parameters=table.lazy(), population=frame, recipients=table["people"])
    bdcea.dcea(draws, draws, parameters=posterior, opportunity_cost_shares={"Poor": 1, "Rich": 0})

    town = bdcea.Population({"Poor": 3_000, "Rich": 7_000}, frame["health"])
    uptake = {"Drug": [0.5, 0.7]}
    result.set_population(town, bdcea.Recipients(500, shares=[40, 60], uptake=uptake))
    result.evppi({"Both": ["a", "b"]}, objective="equity", wtp=[1e4, 2e4], method="gp")
    result.sweep(executor=ThreadPoolExecutor(), eta=[1, 5], wtp={"Low": 15_000})
    result.scenarios({"Low": {"wtp": 15_000, "welfare": "gini"}})
    result.report(Path("report.pdf"), "nice")
    assert_type(bdcea.load(result.save("appraisal.bdcea")), bdcea.DCEA)
    bdcea.average([result, result], dic=[101.5, 103])

    weight = PriorityWeight.preset("gbd")
    assert_type(weight(60), float)
    weight([60, 70]).round(2)


def wrong_calls(result: bdcea.DCEA) -> None:
    bdcea.dcea(result)  # type: ignore[arg-type]
    bdcea.dcea(["one", "two"], [1, 2])  # type: ignore[list-item]
    bdcea.dcea(1, 1, wtp="20k")  # type: ignore[arg-type]
    bdcea.dcea(1, 1, welfare="atkinsen")  # type: ignore[arg-type]
    bdcea.dcea(1, 1, population=5)  # type: ignore[arg-type]
    bdcea.dcea(1, 1, recipients="many")  # type: ignore[arg-type]
    bdcea.dcea(1, 1, opportunity_cost_shares="step")  # type: ignore[arg-type]
    bdcea.dcea(1, 1, comparisons=[(1, 0)])  # type: ignore[list-item]
    bdcea.Recipients(500, uptake="80%")  # type: ignore[arg-type]
    bdcea.Population.builtin("england", sex="men")  # type: ignore[arg-type]
    result.replace(wpt=20_000)  # type: ignore[call-arg]
    result.replace(eta="high")  # type: ignore[arg-type]
    result.set_wtp_grid("wide")  # type: ignore[arg-type]
    result.evppi(objective="money")  # type: ignore[arg-type]
    result.sweep(eta=5)  # type: ignore[arg-type]
    result.sweep(executor=4, eta=[5])  # type: ignore[arg-type]
    result.report("report.pdf", "NHS")  # type: ignore[arg-type]
    print(result.impacts)  # type: ignore[attr-defined]
    print(bdcea.decea)  # type: ignore[attr-defined]


def figures(result: bdcea.DCEA, chosen: str) -> None:
    assert_type(result.plot.ceac(), Figure)
    assert_type(result.plot.ceac("matplotlib", theme="journal", xlim=(0, 3e4)), Figure)
    assert_type(result.plot.ce_plane(backend="plotnine", ellipses=True), ggplot)
    assert_type(result.plot("plotnine"), Compose)
    assert_type(result.plot.risk_aversion([0, 1e-3], "chart"), bdcea.Chart)
    assert_type(bdcea.plot.priority_weight("gbd", ax=Figure().subplots()), Figure)
    result.plot.equity_plane("plotly", others={"Steep": result}).update_layout(title="Plane")
    result.plot.eib(chosen, colors={"Drug": "teal"})

    result.plot.ce_plane(elipses=True)  # type: ignore[call-overload]
    result.plot.ce_plane(chosen, elipses=True)  # type: ignore[call-overload]
    result.plot.ceac(ellipses=True)  # type: ignore[call-overload]
    result.plot.ceac(theme="jornal")  # type: ignore[call-overload]
    result.plot.ceac("matplotlib").update_layout()  # type: ignore[attr-defined]
    result.plot.market_loss()  # type: ignore[call-overload]
    bdcea.plot.ceac()  # type: ignore[attr-defined]
