"""The stand-in's rules for blocks, the outside validators, and how text is read."""

import pytest

from sandbox.slack import pings
from sandbox.slack.block_rules import check_blocks, check_view
from sandbox.slack.markup import plain_text
from sandbox.slack.shapes import ShapeError
from tests.support.block_validators import InvalidPayloadError, validate
from tests.support.tiny_slack_app import (
    actions,
    button,
    chart,
    field,
    form,
    modal,
    options,
    plain,
    report,
    section,
    table,
)


def message(*blocks):
    return {"text": "Oi", "blocks": list(blocks)}


def asking(kind, **element):
    return modal(field("Campo", "a", kind, **element), submit=plain("Enviar"))


def check(payload):
    if "type" in payload:
        check_view(payload, payload["type"])
    else:
        check_blocks(payload["blocks"])


def days(count):
    return chart([str(day) for day in range(count)], Horas=[8] * count)


def pie(value):
    return {**days(1), "chart": {"type": "pie", "segments": [{"label": "a", "value": value}]}}


BOLD = {"type": "text", "text": "a", "style": {"bold": True}}
RICH = {"type": "rich_text", "elements": [{"type": "rich_text_section", "elements": [BOLD]}]}
CONFIRM = {name: plain("a") for name in ("title", "text", "confirm", "deny")}
AB = options("A", "B")
GOOD = {
    "text alone": message(),
    "report": message(*report()),
    "form": {**form(), "private_metadata": ""},
    "home": {"type": "home", "blocks": report()},
    "longest section": message(section("x" * 3000)),
    "most blocks": message(*[section("a")] * 50),
    "most blocks in a view": modal(*[section("a")] * 100, title=plain("x" * 24)),
    "most points": message(days(20), pie(1)),
    "confirmation": message(section("a", accessory=button("a", "a", confirm=CONFIRM))),
    "rich text": message(RICH, {"type": "table", "rows": [[RICH]]}),
    "data table": message(table(["a"], ["1"], kind="data_table", caption="c", page_size=31)),
    "menu": asking("static_select", options=AB, initial_option=AB[1], placeholder=plain("a")),
    "groups": asking("static_select", option_groups=[{"label": plain("g"), "options": AB}]),
    "radio": asking("radio_buttons", options=AB, initial_option=AB[1]),
    "time": asking("timepicker", initial_time="08:00", timezone="America/Sao_Paulo"),
    "number": asking("number_input", is_decimal_allowed=False, initial_value="3", min_value="1"),
}
BAD = {
    "empty text": message(section("")),
    "long section": message(section("x" * 3001)),
    "too many blocks": message(*[section("a")] * 51),
    "too many blocks in a view": modal(*[section("a")] * 101),
    "long title": modal(section("a"), title=plain("x" * 25)),
    "long metadata": modal(section("a"), private_metadata="x" * 3001),
    "long button": message(actions(button("x" * 76, "a"))),
    "long accessory": message(section("a", accessory=button("a", "a", value="x" * 2001))),
    "mrkdwn header": message({**section("a"), "type": "header"}),
    "foreign initial option": asking("static_select", options=AB[:1], initial_option=AB[1]),
    "long option": asking("static_select", options=options("x" * 76)),
    "day-first date": asking("datepicker", initial_date="04/01/2027"),
    "input without submit": modal(field("Campo", "a", "plain_text_input")),
    "unknown block": message(section("a"), {"type": "hologram"}),
    "unknown element": message(actions({"type": "slider"})),
    "unknown field": message(section("a", colour="red")),
    "unknown field in a table": message(table(["a"], colour="red")),
    "element as a block": message(button("a", "a")),
    "long table": message(table(*[["a"]] * 101)),
    "empty cell": message(table(["a"], [""], kind="data_table", caption="c")),
    "ragged data table": message(table(["a", "b"], ["1"], kind="data_table", caption="c")),
    "too many points": message(days(21)),
    "missing point": message(chart(["seg", "ter"], Horas=[8])),
    "empty slice": message(pie(0)),
}
MISSED_BY_OUTSIDE_VALIDATORS = {
    "same block id": message(section("a", block_id="x"), section("b", block_id="x")),
    "same action id": message(actions(button("a", "x"), button("b", "x"))),
    "no buttons": message(actions()),
    "table in a modal": modal(table(["a"])),
    "chart in a modal": modal(days(1)),
    "two tables": message(table(["a"]), table(["b"])),
    "three charts": message(days(1), days(1), days(1)),
    "wordy table": message(table(["x" * 5001], ["x" * 5000])),
    "null field": message(section("a", accessory=None)),
}


@pytest.mark.parametrize("name", GOOD)
def test_good_payloads_pass_both_checks(name):
    check(GOOD[name])
    validate(GOOD[name])


@pytest.mark.parametrize("name", BAD | MISSED_BY_OUTSIDE_VALIDATORS)
def test_the_stand_in_refuses(name):
    with pytest.raises(ShapeError, match="json-pointer"):
        check((BAD | MISSED_BY_OUTSIDE_VALIDATORS)[name])


@pytest.mark.parametrize("name", BAD)
def test_the_outside_validators_refuse(name):
    with pytest.raises(InvalidPayloadError):
        validate(BAD[name])


def test_only_live_pings_are_listed():
    quiet = message(section("&lt;!channel&gt; <@U1>"), {"type": "header", "text": plain("<!here>")})
    loud = {"text": "<!here|aqui>", "blocks": [section("<!channel> <!subteam^S1>")]}

    assert pings(quiet) == []
    assert pings(loud) == ["<!here|aqui>", "<!channel>", "<!subteam^S1>"]


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("*a* _b_ ~c~ `*d*` *_e_*", "a b c *d* e"),
        ("PONTO_PUBLIC_URL 2*3*4 08:00:12", "PONTO_PUBLIC_URL 2*3*4 08:00:12"),
        ("&amp;lt; &lt;b&gt;", "&lt; <b>"),
        ("> *a*\nb\n```\nc\nd\n```", "a\nb\nc\nd"),
        ("<@U1> <https://example.com> <!date^1^{date}|ontem>", "@U1 https://example.com ontem"),
        (":large_green_circle: :x: :nada:", "🟢 ❌ :nada:"),
    ],
)
def test_mrkdwn_is_read_as_a_person_sees_it(written, read):
    assert plain_text({"type": "mrkdwn", "text": written}) == read


def test_plain_text_has_no_markup_or_entities():
    assert plain_text(plain("*a* &amp; <@U1>")) == "*a* &amp; <@U1>"
