"""One JSON object a line, so that no text from a user can forge or break a log entry."""

import json
import logging
import sys
from datetime import UTC, datetime

_ENCODER = json.JSONEncoder(default=str)


class JsonFormatter(logging.Formatter):
    """Adds whatever is passed as `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return _ENCODER.encode(entry)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    # Our entries leave these out, so no time need go into finding them (see the Logging HOWTO).
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False
    logging._srcfile = None
    for package in ("service", "storage", "workers"):
        logging.getLogger(package).setLevel(level.upper())
