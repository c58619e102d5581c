"""Run every benchmark, or those named, and print Markdown tables. The status is 1 on a miss.

With --write, the tables replace those in docs/performance.md. Needs the `benchmarks` extra and
BDCEA_REFERENCE, and R with mgcv for that comparison.
"""

import argparse
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

import analysis
import information
import reading
import runs
import trials
import waiting

BENCHMARKS = [
    waiting.new_process,
    waiting.importing,
    analysis.usual_size,
    analysis.parts,
    analysis.growth,
    analysis.many_strategies,
    analysis.million_draws,
    analysis.pooling,
    reading.million_rows,
    reading.saved_forms,
    reading.growth,
    reading.workbook,
    reading.r_text,
    information.against_mgcv,
    information.sizes_of_a_trial,
    information.memory_by_draws,
    runs.hundred_runs,
    trials.resampling,
]

PAGE = Path(__file__).parents[2] / "docs" / "performance.md"
START, END = "<!-- measured -->", "<!-- end of measured -->"


def row(line):
    cells = [line.work, line.measured, f"{line.ratio:.3g}{' times faster' * line.at_least}"]
    if line.target is not None:
        limit = f"{'at least' if line.at_least else 'at most'} {line.target}"
        cells.append(limit if line.met else f"{limit}: missed")
    return f"| {' | '.join(cells)} |"


def machine():
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    name = re.search(r"model name\s*: (.*)", text)
    processor = name[1] if name else platform.processor()
    if "avx2" in text:
        processor += f" {'with' if 'avx512f' in text else 'without'} AVX-512"
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pandas", "heormodel"))
    clock = "in CPU time" if os.environ.get("BDCEA_CPU_TIME") else "by the clock"
    return (
        f"Measured {clock} on {os.cpu_count()} cores of {processor},\n"
        f"with Python {platform.python_version()}, {libraries}."
    )


def tables(lines):
    return "\n".join(
        [
            machine(),
            "\n### Targets\n\n| Work | Measured | Ratio | Target |\n| --- | --- | --- | --- |",
            *(row(line) for line in lines if line.target is not None),
            "\n### Other measurements\n\n| Work | Measured | Ratio |\n| --- | --- | --- |",
            *(row(line) for line in lines if line.target is None),
        ]
    )


def main():
    by_name = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(by_name))
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.names) - set(by_name):
        parser.error(f"there is no benchmark {min(unknown)!r}")
    if options.write and options.names:
        parser.error("--write needs every benchmark, so name none")
    if not options.names:
        information.reference()  # Fail now, and not after minutes of work.
    lines = []
    for name in options.names or by_name:
        print(f"{name}...", file=sys.stderr)
        lines += by_name[name]()
    print(text := tables(lines))
    if options.write:
        before, _, rest = PAGE.read_text("utf-8").partition(START)
        PAGE.write_text(f"{before}{START}\n\n{text}\n\n{rest[rest.index(END) :]}", "utf-8")
    return int(not all(line.met for line in lines))


if __name__ == "__main__":
    sys.exit(main())
