"""Run every benchmark, or those named, and print a Markdown table. The status is 1 on a miss.

Needs the `benchmarks` extra, R with mgcv, and BDCEA_REFERENCE.
"""

import sys

import analysis
import information
import reading
import waiting

BENCHMARKS = [
    waiting.new_process,
    waiting.importing,
    analysis.usual_size,
    analysis.growth,
    analysis.many_strategies,
    analysis.million_draws,
    reading.million_rows,
    reading.saved_forms,
    reading.workbook,
    reading.r_text,
    information.against_mgcv,
    information.sizes_of_a_trial,
    information.memory_by_draws,
]

if __name__ == "__main__":
    print("| Work | Measured | Ratio | Target |\n| --- | --- | --- | --- |")
    missed = False
    for benchmark in BENCHMARKS:
        for line in benchmark() if benchmark.__name__ in sys.argv or len(sys.argv) == 1 else ():
            ratio = f"{line.ratio:.3g}{' times faster' if line.at_least else ''}"
            target = f"{'at least' if line.at_least else 'at most'} {line.target}"
            target += "" if line.met else ": MISSED"
            print(f"| {line.work} | {line.measured} | {ratio} | {target} |", flush=True)
            missed |= not line.met
    sys.exit(int(missed))
