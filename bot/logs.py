"""One JSON object a line, with ids and never personal data."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

from ponto.rules.documents import redact

_STANDARD_FIELDS = frozenset(vars(logging.makeLogRecord({}))) | {"message", "asctime"}
_SECRETS = re.compile(r"(?:https?|wss?)://\S+|\bx(?:ox[a-z]|app)-\S+|\S+@\S+\.\w+")
# Below these levels they print URLs, which hold CPFs, and the bodies of requests and messages.
_TALKATIVE = {
    "aiohttp": logging.WARNING,
    "alembic": logging.WARNING,
    "apscheduler": logging.ERROR,
    "httpcore": logging.WARNING,
    "httpx": logging.WARNING,
    "slack_bolt": logging.ERROR,
    "slack_sdk": logging.ERROR,
    "sqlalchemy": logging.WARNING,
}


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


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    for name, least in _TALKATIVE.items():
        logging.getLogger(name).setLevel(least)
