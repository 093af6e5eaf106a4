"""A script that turns the workbook on standard input into JSON on standard output.

The reader is native code that aborts its process when an allocation fails, and a damaged file
can ask for any amount. So it runs here, under a memory cap, and not in the service. Importing
nothing of the package keeps its start quick.
"""

import contextlib
import io
import json
import re
import sys
from datetime import date, time, timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

OUT_OF_MEMORY = 3
# OpenDocument durations of a day or more arrive as text.
_ISO_DURATION = re.compile(r"PT([0-9]+)H([0-9]{2})M([0-9]{2}(?:\.[0-9]+)?)S")


def _cap_memory(limit: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Refused where a lower cap is already in force.
        with contextlib.suppress(ValueError, OSError, OverflowError):
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def plain_value(value: object) -> str | float:
    """A number as it is, and anything else as a text file would spell it."""
    if isinstance(value, str):
        duration = _ISO_DURATION.fullmatch(value)
        return ":".join(duration.groups()) if duration else value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value)


def _contents(sheet: CalamineSheet) -> dict[str, Any]:
    top, left = sheet.start or (0, 0)
    return {
        "rows": [
            [index, [""] * left + [plain_value(value) for value in values]]
            for index, values in enumerate(sheet.to_python(), start=top)
            if values.count("") < len(values)
        ],
        "merged": sheet.merged_cell_ranges or [],
    }


def main() -> None:
    _cap_memory(int(sys.argv[1]))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [
        {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            **_contents(workbook.get_sheet_by_name(about.name)),
        }
        for about in workbook.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    try:
        main()
    except MemoryError:
        sys.exit(OUT_OF_MEMORY)
