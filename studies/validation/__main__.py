"""Regenerates docs/validation.md, and fails if the studentized bootstrap misses its coverage."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from studies.validation.coverage import Coverage
from studies.validation.jobs import Runner
from studies.validation.page import write_up

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.validation", description=__doc__)
    parser.add_argument("--processes", type=int, help="default: one for each core")
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="DIR",
        help="keep each job's request and result here and reuse them, even if fuzzlife has changed",
    )
    options = parser.parse_args()
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(options.processes) as pool:
        runner = Runner(pool, options.cache)
        coverage = Coverage.measure(runner)
        PAGE.write_text(write_up(runner, coverage), encoding="utf-8")
    print(coverage.verdict)
    return 0 if coverage.meets_requirement else 1


if __name__ == "__main__":
    sys.exit(main())
