"""One JSON object a line, with ids and never personal data."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

from ponto.rules.documents import redact

_STANDARD_FIELDS = frozenset(vars(logging.makeLogRecord({}))) | {"message", "asctime"}
_SECRETS = re.compile(r"(?:https?|wss?)://\S+|\bx(?:ox[a-z]|app)-\S+|\S+@\S+\.\w+")
_OURS = ("bot", "handlers", "ponto", "store", "secullum", "riskmanager")


class JsonFormatter(logging.Formatter):
    """A traceback gives the error's type and place, but not its text, which could quote data."""

    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _scrub(record.getMessage()),
        }
        for name, value in vars(record).items():
            if name not in _STANDARD_FIELDS:
                entry[name] = _field(value)
        if record.exc_info and (error := record.exc_info[1]):
            entry["error"] = type(error).__qualname__
            entry["stack"] = [
                f"{frame.filename}:{frame.lineno} {frame.name}"
                for frame in traceback.extract_tb(error.__traceback__)
            ]
        return json.dumps(entry, ensure_ascii=False)


def _field(value: object) -> object:
    if isinstance(value, Exception):
        return _scrub(f"{type(value).__name__}: {value}")
    return value if isinstance(value, int | float | None) else _scrub(str(value))


def _scrub(text: str) -> str:
    return redact(_SECRETS.sub("[hidden]", text[:2000]))


def _is_safe(record: logging.LogRecord) -> bool:
    """Whether a record may be logged. Below ERROR, libraries log URLs with CPFs and requests."""
    return record.name.partition(".")[0] in _OURS or record.levelno >= logging.ERROR


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    handler.addFilter(_is_safe)
    logging.basicConfig(level=logging.ERROR, handlers=[handler], force=True)
    for package in _OURS:
        logging.getLogger(package).setLevel(level.upper())


def silence_logging() -> None:
    """For a command that says in its own words what a log line would repeat."""
    logging.getLogger().addHandler(logging.NullHandler())
