"""Fits thousands of random samples, and checks each answer and each refusal by brute force."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from harness.brute_force import check


@np.errstate(all="ignore")
def _check_safely(seed, independent_every):
    try:
        return check(seed, independent_every)
    except Exception as error:
        return [f"FAULT: {error!r}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=3000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--independent-every", type=int, default=20)
    parser.add_argument("--processes", type=int, default=None)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.samples)
    tally, examples = Counter(), {}
    with ProcessPoolExecutor(options.processes) as pool:
        every = [options.independent_every] * len(seeds)
        for seed, notes in zip(seeds, pool.map(_check_safely, seeds, every), strict=True):
            tally.update(set(notes))
            for note in set(notes):
                examples.setdefault(note, []).append(seed)
    print(f"{len(seeds)} samples")
    for note, count in sorted(tally.items()):
        print(f"{count:6} {note} (seeds {examples[note][:8]})")
    return int(any(note.startswith("FAULT") for note in tally))


if __name__ == "__main__":
    sys.exit(main())
