"""Fits thousands of random samples, and checks each answer and each refusal by brute force."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from harness import brute_force, causes_search, wider_search

# Each part's check, and its number of samples.
PARTS = {
    "families": (partial(brute_force.check, independent_every=20), 3000),
    "causes": (causes_search.check, 200),
    "further": (wider_search.check, 2000),
}


@np.errstate(all="ignore")
def _check_safely(part, seed):
    try:
        return PARTS[part][0](seed)
    except Exception as error:
        return [f"FAULT: {error!r}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--samples", type=int, help="for each part")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=None)
    options, has_faults = parser.parse_args(), False
    for part in options.parts:
        seeds = range(options.first_seed, options.first_seed + (options.samples or PARTS[part][1]))
        tally, examples = Counter(), {}
        with ProcessPoolExecutor(options.processes) as pool:
            for seed, notes in zip(
                seeds, pool.map(partial(_check_safely, part), seeds), strict=True
            ):
                tally.update(set(notes))
                for note in set(notes):
                    examples.setdefault(note, []).append(seed)
        print(f"{part}: {len(seeds)} samples")
        for note, count in sorted(tally.items()):
            print(f"{count:6} {note} (seeds {examples[note][:8]})", flush=True)
        has_faults |= any(note.startswith("FAULT") for note in tally)
    return int(has_faults)


if __name__ == "__main__":
    sys.exit(main())
