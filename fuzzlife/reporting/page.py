"""Fills the report's template. Jinja escapes every value, so users' text stays text."""

import base64
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fuzzlife.analyses.reports import report
from fuzzlife.drawing import words
from fuzzlife.drawing.messages import in_plain_words
from fuzzlife.limits import Limits
from fuzzlife.reporting import sentences, tables
from fuzzlife.reporting.figures import draw_figures
from fuzzlife.schemas.reports import ReportRequest
from fuzzlife.schemas.results import Caveat

# The page holds this too, so that a saved copy can run and load nothing either.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
# A field with more characters is not printed, but only held in the link that saves the request.
_LONGEST_PRINTED = 2000


@dataclass(frozen=True)
class Origin:
    """`body` is the request as JSON values, with its data. The rest is of a stored dataset."""

    version: str
    body: Mapping[str, Any]
    name: str | None = None
    stored_at: datetime | None = None
    warnings: Sequence[Caveat] = ()


def write_report(
    request: ReportRequest, origin: Origin, limits: Limits
) -> tuple[str, list[Caveat]]:
    """The page, and the warnings that it shows."""
    found = report(request, limits)
    figures = draw_figures(found, limits)
    every = (*origin.warnings, *found.warnings, *figures.warnings)
    warnings = list({each.message: each for each in every}.values())
    printed, left_out = _printed(origin)
    page = _TEMPLATES.get_template("report.html").render(
        report=found,
        origin=origin,
        figures=figures.by_name,
        warnings=warnings,
        printed=printed,
        left_out=left_out,
        whole_request=_json(origin.body).encode(),
        policy=POLICY,
        sentences=sentences,
        tables=tables,
        words=words,
    )
    return page, warnings


def _printed(origin: Origin) -> tuple[str, list[str]]:
    """The request with a line for each field, and the fields that are too long to print."""
    texts = {name: _json(value) for name, value in origin.body.items()}
    left_out = [name for name, text in texts.items() if len(text) > _LONGEST_PRINTED]
    if origin.name is not None and "dataset" in left_out:
        texts = {"dataset_name": _json(origin.name), **texts}
    lines = [f"  {_json(name)}: {text}" for name, text in texts.items() if name not in left_out]
    return "{\n" + ",\n".join(lines) + "\n}", left_out


def _json(value: object) -> str:
    """A request from Python may hold NumPy values, or a table that was read before."""
    return json.dumps(
        value,
        ensure_ascii=False,
        default=lambda each: dict(each) if isinstance(each, Mapping) else each.tolist(),
    )


def _data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


_TEMPLATES = Environment(
    loader=PackageLoader("fuzzlife.reporting", "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"data_url": _data_url, "in_plain_words": in_plain_words}
