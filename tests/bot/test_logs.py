import json
import logging
import sys

from bot.logs import JsonFormatter

CPF = "529.982.247-25"


def formatted(message, *arguments, **fields):
    record = logging.makeLogRecord({"msg": message, "args": arguments, **fields})
    return JsonFormatter().format(record)


def test_numbers_tokens_addresses_and_e_mails_are_hidden():
    line = formatted("GET http://127.0.0.1/x?cpf=1 for %s", CPF, cause=ValueError("xoxb-1 a@b.co"))
    assert [it for it in ("cpf=1", CPF, "xoxb-1", "a@b.co") if it in line] == []
    assert json.loads(line)["cause"].startswith("ValueError")


def test_a_traceback_gives_the_place_but_not_the_text():
    try:
        raise KeyError("dengue")
    except KeyError:
        entry = json.loads(formatted("failed", exc_info=sys.exc_info(), punch=7))
    assert (entry["error"], entry["punch"]) == ("KeyError", 7)
    assert "test_logs.py" in entry["stack"][0]
    assert "dengue" not in str(entry)
