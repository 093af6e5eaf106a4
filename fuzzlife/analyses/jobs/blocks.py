"""What a kind of job provides: numbered blocks of work, and a way to put their outputs together."""

import io
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.schemas.job_results import JobResult

Arrays = dict[str, NDArray[Any]]

_PACKING_BYTES = 2000


class JobPlan(ABC):
    """The blocks and their random numbers depend on the request alone, never on who runs them."""

    seed: int | None
    blocks: int
    # With this many chains, block i continues from block i − chains. With 0, each stands alone.
    chains: int = 0
    # How many numbers all blocks' outputs hold together.
    output_numbers: int
    work: float

    @property
    def output_bytes(self) -> int:
        return 8 * self.output_numbers + _PACKING_BYTES * self.blocks

    @quietly
    def run_block(self, index: int, previous: bytes | None = None) -> bytes:
        assert self.seed is not None, "a job is given its seed before it is planned"
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(index,)))
        packed = io.BytesIO()
        arrays = self.run(index, rng, _unpack(previous) if previous else None)
        np.savez(packed, allow_pickle=False, **arrays)
        return packed.getvalue()

    @quietly
    def finish(self, outputs: Sequence[bytes]) -> JobResult:
        return self.combine([_unpack(output) for output in outputs])

    def run_here(self) -> JobResult:
        """Every block in turn, in this process."""
        outputs: list[bytes] = []
        for index in range(self.blocks):
            continues = 0 < self.chains <= index
            outputs.append(
                self.run_block(index, outputs[index - self.chains] if continues else None)
            )
        return self.finish(outputs)

    @abstractmethod
    def run(self, index: int, rng: np.random.Generator, previous: Arrays | None) -> Arrays: ...

    @abstractmethod
    def combine(self, outputs: list[Arrays]) -> JobResult: ...


def count_parts(total: int, size: int) -> int:
    return -(-total // size)


def part(total: int, size: int, index: int) -> range:
    return range(index * size, min((index + 1) * size, total))


def _unpack(output: bytes) -> Arrays:
    with np.load(io.BytesIO(output), allow_pickle=False) as stored:
        return dict(stored)
