"""Seeded files of made-up models, with the titles, decoys and summaries that real ones have."""

import csv
import itertools
import re

import numpy as np
import pandas as pd
import rdata
import xlsxwriter

import bdcea
from bdcea.errors import collected_warnings
from tests.readers import models


def write(seed, folder):
    """A file, and the model that it holds."""
    generator = np.random.default_rng(seed)
    kind = ["xlsx", "csv", "xlsx", "csv", "RData", "xlsx", "csv", "rds"][seed % 8]
    path = folder / f"model_{seed}.{kind}"
    return path, {"xlsx": _workbook, "csv": _text}.get(kind, _r_file)(path, generator)


def _pick(generator, *choices):
    return choices[generator.integers(len(choices))]


def _rows(model, generator, has_upper_row, *, gaps=False):
    """The header rows and the draws. An upper label stands once, at the left of its columns."""
    columns = []
    for _, run in itertools.groupby(model.columns, lambda c: (c.upper, c.header in model.inputs)):
        if gaps and len(columns) > 1:
            columns.append([None] * (2 + len(model.columns[0].values)))
        for at, column in enumerate(run):
            columns.append([None if at else column.upper, column.header, *column.values.tolist()])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if model.has_counter and not model.is_long and generator.random() < 0.1:
        for row in rows[2:]:
            row[0] = f"Sim {row[0]}"
    return rows[not has_upper_row : 2], rows[2:]


def _summary(model, draws, label, statistic):
    row = [
        None if column[0] is None or isinstance(column[0], str) else float(statistic(column))
        for column in zip(*draws, strict=True)
    ]
    return [label, *row[1:]] if model.has_counter else row


def _text(path, generator):
    has_upper_row = generator.random() < 0.15
    is_code = not has_upper_row and generator.random() < 0.7
    model = models.model(generator, is_code=is_code, has_upper_row=has_upper_row)
    header, draws = _rows(model, generator, has_upper_row)
    titles = _pick(
        generator,
        [],
        [],
        [],
        [["Results of the PSA"], []],
        [["Threshold", 20_000], ["Seed", 7], []],
    )
    below = [_summary(model, draws, "Mean", np.mean)] * (
        generator.random() < 0.2 and not model.is_long
    )
    rows = [*titles, *header, *draws, *below]
    if not (titles or has_upper_row or below) and generator.random() < 0.3:  # As R writes them.
        rows = [[at or "", *row] for at, row in enumerate(rows)]
    delimiter = _pick(generator, ",", ",", ",", ";", "\t")
    if delimiter == ";":
        rows = [
            [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows
        ]
    with path.open(
        "w", newline="", encoding=_pick(generator, "utf-8", "utf-8-sig", "utf-16")
    ) as stream:
        csv.writer(stream, delimiter=delimiter).writerows(rows)
    return model


def _decoys(model, generator):
    """Other tables that a model has, by the name of their sheet."""
    means = list(zip(model.names, model.cost.mean(axis=0), model.effect.mean(axis=0), strict=True))
    alive = 0.93 ** np.arange(generator.integers(20, 90))
    curve = np.sort(generator.random(21)).round(3)
    return {
        "Base case": [
            ["Strategy", "Total cost", "Total QALYs"],
            *([n, c * 1.01, e * 0.99] for n, c, e in means),
        ],
        "Markov": [
            [_pick(generator, "Cycle", "Year", "Age"), "Alive", "Dead", "Costs", "QALYs"],
            *([at, a, 1 - a, 900 * a, 0.8 * a] for at, a in enumerate(alive)),
        ],
        "CEAC": [
            ["Threshold", *model.names[:2]],
            *([5_000 * at, 1 - p, p] for at, p in enumerate(curve)),
        ],
        "Sensitivity": [
            ["Input", "Low cost", "Low QALYs", "High cost", "High QALYs"],
            *([name, *generator.normal([900, 0.2] * 2, [90, 0.02] * 2)] for name in models.INPUTS),
        ],
        "Parameters": [
            ["Name", "Live", "Mean", "SE"],
            *([name, mean, mean, se] for name, (mean, se) in models.INPUTS.items()),
        ],
        "Unit costs": [
            ["Item", "Unit cost", "QALY loss"],
            ["Visit", 40, 0.001],
            ["Stay", 2_400, 0.02],
            ["Scan", 120, 0],
        ],
    }


def _workbook(path, generator):
    has_upper_row = generator.random() < 0.5
    is_code = not has_upper_row and generator.random() < 0.3
    model = models.model(
        generator,
        is_code=is_code,
        has_upper_row=has_upper_row,
        may_be_long=generator.random() < 0.4,
    )
    header, draws = _rows(
        model, generator, has_upper_row, gaps=generator.random() < 0.3 and not model.is_long
    )
    decoys = _decoys(model, generator)
    top, left = generator.integers(0, 9), generator.integers(0, 5)
    cells = {(0, 0): "Probabilistic analysis of costs and QALYs"} if top > 2 else {}

    def put(row, column, rows):
        cells.update(
            {
                (row + r, column + c): cell
                for r, line in enumerate(rows)
                for c, cell in enumerate(line)
            }
        )
        return row + len(rows)

    if generator.random() < 0.25:
        top = put(top, left, decoys["Base case"]) + 2
    if generator.random() < 0.15:
        put(top + len(header) - 1, left, decoys["Markov"])
        left += 6
    if generator.random() < 0.3:
        put(
            top + generator.integers(0, 4),
            left + len(header[0]) + 1,
            decoys[_pick(generator, "CEAC", "Base case")],
        )
    row, live = put(top, left, header), None
    is_wide = not model.is_long
    if is_wide and generator.random() < 0.4:
        live, row = (
            row,
            put(
                row,
                left,
                [
                    _summary(
                        model,
                        draws,
                        _pick(generator, None, "Live", "Current"),
                        lambda v: v[0] * 1.02,
                    )
                ],
            ),
        )
        row += generator.integers(0, 2)
    is_above = generator.random() < 0.3
    summaries = [_summary(model, draws, _pick(generator, "Mean", "Average", None), np.mean)]
    summaries += [_summary(model, draws, "SD", np.std)] * (generator.random() < 0.4)
    summaries *= is_wide and generator.random() < 0.5
    row = put(row, left, summaries * is_above)
    row = put(row, left, draws)
    put(row + generator.integers(0, 3), left, summaries * (not is_above))

    sheets = [name for name in decoys if generator.random() < 0.4]
    sheets.insert(
        generator.integers(len(sheets) + 1),
        _pick(generator, "PSA", "Simulation", "Sheet2", "Results"),
    )
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name in sheets:
            sheet = book.add_worksheet(name)
            for at, line in enumerate(decoys.get(name, ())):
                sheet.write_row(2 + at, 1, line)
            for (r, c), cell in cells.items() if name not in decoys else ():
                if (
                    r == live
                    and isinstance(cell, float)
                    and c >= left
                    and c < left + len(header[0])
                ):
                    sheet.write_formula(r, c, "=Model!B2", None, cell)
                elif cell is not None:
                    sheet.write(r, c, cell)
    return model


def _r_file(path, generator):
    model = models.model(generator, is_code=True)
    columns = {column.header or "n": column.values for column in model.columns}
    kind = _pick(generator, "frame", "frame", "vectors", "matrices", "arms")
    if kind == "vectors" and not model.is_long:
        held = {name: values.astype(float) for name, values in columns.items()}
    elif kind in ("matrices", "arms") and model.effect[:, 0].any():
        effect, cost = (_pick(generator, *models.CODE[role]) for role in ("effect", "cost"))
        held = {effect: model.effect, cost: model.cost, "strategies": np.array(model.names)}
        if kind == "arms":
            pairs = zip(model.names, model.effect.T, model.cost.T, strict=True)
            held = {name: pd.DataFrame({effect: e, cost: c}) for name, e, c in pairs}
    else:
        held = pd.DataFrame(
            {
                name: pd.Series(v, dtype=object if v.dtype == object else float)
                for name, v in columns.items()
            }
        )
    model.inputs = model.inputs if isinstance(held, pd.DataFrame) else []
    base_case = pd.DataFrame(
        {
            "strategy": pd.Series(model.names, dtype=object),
            "cost": model.cost[0],
            "qaly": model.effect[0],
        }
    )
    whole = {"psa": held} | (
        {"base_case": base_case, "seed": 7} if generator.random() < 0.5 else {}
    )
    whole = {"results": whole} if generator.random() < 0.3 else whole
    (rdata.write_rds if path.suffix == ".rds" else rdata.write_rda)(path, whole)
    return model


def _plain(name):
    return re.sub(r"[\W_]", "", name).casefold()


def is_right(table, model):
    """Every number under its own strategy's name, and the comparator first."""
    if "strategy" not in table:
        zero = table.assign(strategy="Comparator", effect=0.0, cost=0.0)
        table = pd.concat([zero, table.assign(strategy="Intervention")])
    names = list(table["strategy"].unique())
    if list(map(_plain, names)) != list(map(_plain, model.names)) or "group" in table:
        return False
    strategy = table["strategy"].to_numpy()
    return len(table) == model.effect.size and all(
        np.allclose(table[role].to_numpy()[strategy == name], getattr(model, role)[:, at], 1e-9)
        for at, name in enumerate(names)
        for role in ("effect", "cost")
    )


def outcome(path, model):
    """ "right", "wrong" or "refused"."""
    with collected_warnings():
        try:
            return "right" if is_right(bdcea.read_psa(path), model) else "wrong"
        except bdcea.InputError:
            return "refused"
