"""Regenerates docs/validation.md and docs/papers.md, and fails if a requirement is missed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from studies.validation import papers_page, validation_page
from studies.validation.coverage import Coverage
from studies.validation.jobs import Runner

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ("validation", "papers")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.validation", description=__doc__)
    parser.add_argument("--pages", nargs="+", choices=PAGES, default=PAGES)
    parser.add_argument("--processes", type=int, help="default: one for each core")
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="DIR",
        help="keep each result here and reuse it, even if fuzzlife has changed",
    )
    options = parser.parse_args()
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    misses = []
    with ProcessPoolExecutor(options.processes) as pool:
        runner = Runner(pool, options.cache)
        if "validation" in options.pages:
            text, misses = validation_page.write_up(runner)
            (DOCS / "validation.md").write_text(text, encoding="utf-8")
        if "papers" in options.pages:
            coverage = Coverage.measure(runner)
            text = papers_page.write_up(runner, coverage)
            (DOCS / "papers.md").write_text(text, encoding="utf-8")
            misses += [] if coverage.meets_requirement else [coverage.verdict]
    print("\n".join(misses) or "Every requirement is met.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
