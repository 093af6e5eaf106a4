"""A survey of an Excel 97–2003 workbook: BIFF records inside a compound file."""

import struct
from collections.abc import Iterator, Sequence
from itertools import islice

from fuzzlife.importing.grid.survey import ERROR_VALUE, Survey
from fuzzlife.limits import Limits

_HEADER_SECTOR_SLOTS = 109
_LAST_SECTOR_NUMBER = 0xFFFFFFF9
_DIRECTORY_ENTRY_BYTES = 128
_MINI_SECTOR_BYTES = 64
_SMALLEST_FULL_STREAM = 4096

_BEGIN, _END, _SHEET = 0x0809, 0x000A, 0x0085
_FORMULA, _BOOLEAN_OR_ERROR, _RUN_OF_NUMBERS = 0x0006, 0x0205, 0x00BD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x027E}


def survey_xls(content: bytes, limits: Limits) -> list[Survey]:
    """A survey for each worksheet, in order."""
    stream = _workbook_stream(content)
    # A sheet's record holds its offset, its visibility, and 0 if it is a worksheet.
    starts = [
        int.from_bytes(body[:4], "little")
        for kind, body in _records(stream, 0, len(stream))
        if kind == _SHEET and body[5] == 0
    ]
    in_order = sorted(set(starts))
    ends = dict(zip(in_order, [*in_order[1:], len(stream)], strict=True))
    surveys = {start: _survey(_records(stream, start, end), limits) for start, end in ends.items()}
    return [surveys[start] for start in starts]


def _survey(records: Iterator[tuple[int, bytes]], limits: Limits) -> Survey:
    survey = Survey(limits)
    for kind, body in records:
        if kind not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", body)
        last_column = int.from_bytes(body[-2:], "little") if kind == _RUN_OF_NUMBERS else column
        survey.include(row, last_column)
        is_error_constant = kind == _BOOLEAN_OR_ERROR and body[7] == 1
        is_error_result = kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
        if is_error_constant or is_error_result:
            survey.errors[row, column] = ERROR_VALUE
    return survey


def _records(stream: bytes, offset: int, end: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at `offset`, without those of embedded charts."""
    depth = 0
    while offset + 4 <= end:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    (size_exponent,) = struct.unpack_from("<H", content, 30)
    sector_bytes = {9: 512, 12: 4096}[size_exponent]
    directory_start, _, _, mini_table_start = struct.unpack_from("<4I", content, 48)
    sectors = _split(content, sector_bytes)[1:]
    table = _numbers(b"".join(sectors[number] for number in _table_sectors(content, sectors)))

    entries = _split(_follow(directory_start, table, sectors), _DIRECTORY_ENTRY_BYTES)
    by_name = {entry[:64].decode("utf-16-le", "replace").split("\0")[0]: entry for entry in entries}
    start, size = struct.unpack_from("<II", by_name.get("Workbook") or by_name["Book"], 116)
    if size < _SMALLEST_FULL_STREAM:
        (root_start,) = struct.unpack_from("<I", entries[0], 116)
        table, sectors = (
            _numbers(_follow(mini_table_start, table, sectors)),
            _split(_follow(root_start, table, sectors), _MINI_SECTOR_BYTES),
        )
    return _follow(start, table, sectors)[:size]


def _table_sectors(content: bytes, sectors: list[bytes]) -> Iterator[int]:
    """The sectors that hold the table of which sector follows which."""
    numbers = list(struct.unpack_from(f"<{_HEADER_SECTOR_SLOTS}I", content, 76))
    (more,) = struct.unpack_from("<I", content, 68)
    while more <= _LAST_SECTOR_NUMBER and len(numbers) < len(sectors):
        *listed, more = _numbers(sectors[more])
        numbers += listed
    return islice((number for number in numbers if number <= _LAST_SECTOR_NUMBER), len(sectors))


def _follow(number: int, table: Sequence[int], sectors: list[bytes]) -> bytes:
    chain: list[bytes] = []
    while number <= _LAST_SECTOR_NUMBER:
        if len(chain) >= len(sectors):
            raise ValueError("The sectors form a loop")
        chain.append(sectors[number])
        number = table[number]
    return b"".join(chain)


def _split(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
