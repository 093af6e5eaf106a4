"""Records as a dataset, in the shortest form that JSON has for each."""

from dataclasses import dataclass
from typing import Any

from fuzzlife.importing.findings import Findings, refusal
from fuzzlife.importing.records.records import Record
from fuzzlife.importing.values.words import Corners


@dataclass(frozen=True)
class Assembly:
    fields: dict[str, Any]
    """The dataset's `failures`, `suspensions` and `scheme`."""
    rows: dict[str, list[int]]
    """For `failures` and `suspensions`, the file's row that each entry came from."""


def assemble(records: list[Record], has_removals: bool, findings: Findings) -> Assembly:
    fields: dict[str, Any] = {}
    if has_removals and all(map(_is_one_failure_from_new, records)):
        records = sorted(records, key=lambda record: _modal_value(record.time))
        fields["scheme"] = {"type": "progressive", "removals": [each.removals for each in records]}
    else:
        records = _with_removals_as_suspensions(records, findings)
    if not records:
        raise refusal("No row describes a unit. Give each a time, and a count of 1 or more.")

    rows = {}
    for field, status in (("failures", "failed"), ("suspensions", "suspended")):
        chosen = [record for record in records if record.status == status]
        rows[field] = [record.row for record in chosen]
        if chosen:
            fields[field] = [_as_json(record) for record in chosen]
    return Assembly(fields, rows)


def _is_one_failure_from_new(record: Record) -> bool:
    return record.status == "failed" and record.units == 1 and not record.entry


def _with_removals_as_suspensions(records: list[Record], findings: Findings) -> list[Record]:
    expanded = []
    for record in records:
        if record.units:
            expanded.append(record)
        if record.removals:
            time = _modal_value(record.time)
            expanded.append(
                record._replace(status="suspended", time=time, units=record.removals, cause=None)
            )
        elif not record.units:
            findings.skip(record.row, "a count of 0")
    return expanded


def _modal_value(time: float | Corners) -> float:
    """The middle of the core, or its start where it has no end."""
    if not isinstance(time, list):
        return time
    core = [corner for corner in (time if len(time) == 2 else time[1:-1]) if corner is not None]
    return (core[0] + core[-1]) / 2


def _as_json(record: Record) -> object:
    details: dict[str, object] = {}
    if record.units != 1:
        details["count"] = record.units
    if record.entry:
        details["entry"] = record.entry
    if record.cause:
        details["cause"] = record.cause
    return {"time": record.time, **details} if details else record.time
