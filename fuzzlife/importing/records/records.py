"""The units that a table describes, by column."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fuzzlife.arrays import Flags, Floats, Integers
from fuzzlife.importing.records.times import Times
from fuzzlife.schemas.columnar import Covariate, Labels


@dataclass(frozen=True, kw_only=True)
class Records:
    """Failures and suspensions together, with one entry in each array for each of them.

    `positions` says which data row each came from. One row may give several records, or none.
    """

    positions: Integers
    failed: Flags
    times: Times
    counts: Floats
    entries: Floats
    removals: Floats
    causes: Labels | None
    ids: Labels | None
    covariates: Mapping[str, Covariate]

    def __len__(self) -> int:
        return len(self.positions)

    def take(self, which: Integers) -> Self:
        return replace(
            self,
            positions=self.positions[which],
            failed=self.failed[which],
            times=self.times[which],
            counts=self.counts[which],
            entries=self.entries[which],
            removals=self.removals[which],
            causes=self.causes and self.causes[which],
            ids=self.ids and self.ids[which],
            covariates={name: values[which] for name, values in self.covariates.items()},
        )

    def where(self, is_kept: Flags) -> Self:
        return self if is_kept.all() else self.take(np.flatnonzero(is_kept))

    def with_added_suspensions(self, rows: Flags, times: Times, counts: Floats) -> Self:
        """After each of these rows, a second record: so many units suspended at that time."""
        which = np.repeat(np.arange(len(self)), 1 + rows)
        is_added = np.append(False, which[1:] == which[:-1])
        doubled = self.take(which)
        return replace(
            doubled,
            failed=doubled.failed & ~is_added,
            times=doubled.times.replaced(is_added, times[which]),
            counts=np.where(is_added, counts[which], doubled.counts),
        )
