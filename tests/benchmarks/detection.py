"""How 2,000 seeded files of made-up models are read: `python -m tests.benchmarks.detection`."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.readers import model_files

FILES = 2_000

if __name__ == "__main__":
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    with TemporaryDirectory() as folder:
        outcomes = {
            seed: model_files.outcome(*model_files.write(seed, Path(folder)))
            for seed in range(first, first + FILES)
        }
    counts = Counter(outcomes.values())
    print(dict(counts), {seed: name for seed, name in outcomes.items() if name != "right"})
    sys.exit(counts["wrong"] > 0 or counts["right"] < 0.95 * FILES)
