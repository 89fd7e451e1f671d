"""Which intent the concepts in a text add up to. The first rule that fits wins.

A rule lists what the text must have: "a|b" is either, and "!a" is its absence. Besides the concepts
of `vocabulary.toml` there are:

    leave        a kind of leave: `sick`, `vacation`, `remote` or any other
    date         days are named: `today`, `ahead` (tomorrow, next week) or any others
    number       the only date is a number that could be an hour
    times, duration, part; `many` times
    asks         a question mark or a question's word
    other        another person
    owned        "meu", "my"
    language     a language is named
    brief        a duration of less than a day
    strange      a word is unknown
    proper       an unknown word may be a name: it is capitalised, or the second of two
    bare         there is no concept, though there may be unknown words
    nothing      there is no concept, days apart
    alone        there is one concept and no more, days apart
"""

from collections.abc import Set

from ponto.rules.phrases.phrase import Intent

_PUNCH = "punch|punched|entry|exit|meal|back"
_FIGURES = "summary|balance|totals|hours|export|timesheet|worked"
_NO_MISSED_PUNCH = "will|late|early|ahead|remaining"
_OWN_ACT = "did|forgot|will"

_RULES = (
    (Intent.NOT_OURS, "not_ours !forgot|fix|sick|excuse|appointment|closing|export"),
    (Intent.NOT_OURS, f"not_ours forgot|fix !{_PUNCH}"),
    (Intent.PREFERENCES, "reminders|settings|switched !managers|manager|late|absent|early|sick"),
    (Intent.PREFERENCES, "language"),
    (Intent.PREFERENCES, f"mute !{_PUNCH}"),
    # HR's and a manager's
    (Intent.DEPUTY, "deputy"),
    (Intent.UNLINKED, "unlinked"),
    (Intent.UNLINKED, "link who|team|other"),
    (Intent.LINK, "link !timesheet|export"),
    (Intent.MY_MANAGER, "approver"),
    (Intent.MANAGERS, "managers"),
    (Intent.MANAGERS, "manager change|add|settings|want|other !leave|late|absent|talk|see|punch"),
    (Intent.MANAGERS, "manager alone !asks|owned"),
    (Intent.MY_MANAGER, "manager who"),
    (Intent.NOT_OURS, "hr who|talk !did|leave"),
    (Intent.NOT_OURS, "talk who !team|did|leave"),
    (Intent.HR, "tools !team"),
    (Intent.APPROVALS, "approve !manager"),
    (Intent.CLOSING, "closing"),
    (Intent.CLOSING, "close date !today|mine"),
    (Intent.APPROVALS, "pending|request|approval team|who request|approval|leave|fix"),
    (Intent.APPROVALS, "approval !mine|leave|manager|fix"),
    (Intent.CLOSING, "team|who pending|forgot !today|did"),
    (Intent.CALENDAR, "calendar !holiday"),
    (Intent.CALENDAR, f"team leave !{_OWN_ACT}|{_FIGURES}"),
    (Intent.CALENDAR, f"who leave !{_FIGURES}"),
    (Intent.CALENDAR, f"team|who absent ahead|will !mine|{_FIGURES}"),
    (Intent.TEAM_EXPORT, "team export !summary|balance|totals|report"),
    (Intent.TEAM, "team totals today !balance|export"),
    (Intent.TEAM_REPORT, f"team|who {_FIGURES} !did|what_time"),
    (Intent.TEAM_REPORT, "report strange !mine|other"),
    (Intent.TEAM, "who"),
    (Intent.TEAM, f"team !{_OWN_ACT}"),
    (Intent.CARD, "card alone|other|change !mine"),
    (Intent.CARD, "fix|change|add|undo|remove|forgot other !leave|did|schedule"),
    # Time off
    (Intent.CANCEL_LEAVE, "leave cancel|remove|undo"),
    (Intent.EXCUSE, "leave excuse|late|early|times|part|brief !vacation|excuse"),
    (Intent.EXCUSE, "excuse !sick|decided|pending|punch"),
    (Intent.LEAVE_BALANCE, "leave allowance !sick"),
    (Intent.LEAVE_BALANCE, "vacation question mine can"),
    (Intent.PERHAPS_PUNCH, "leave back did !date|want|times"),
    (Intent.PERHAPS_PUNCH, "remote salute|entry|exit|punch !date|want|times|will|can|forgot"),
    (Intent.MY_LEAVES, "vacation change owned"),
    (Intent.MY_LEAVES, "leave rebook"),
    (Intent.PENDING, "leave request pending !owned"),
    (Intent.MY_LEAVES, "leave decided|pending|see"),
    (Intent.MY_LEAVES, "leave booked|question|hours !want|sick|date|will"),
    (Intent.MY_LEAVES, "leave question !want|sick"),
    (Intent.MY_LEAVES, "leave owned alone !want|sick|date|duration|punch|change|add|will|did"),
    (Intent.MY_LEAVES, "leave mine asks !want|sick|date|duration|punch|can"),
    (Intent.LEAVE, "leave !forgot|punched|holiday"),
    (Intent.LEAVE, "leave holiday want|will|can"),
    (Intent.PENDING, "decided|request !fix|want"),
    (Intent.PENDING, "pending|decided|approval !today|forgot"),
    (Intent.PENDING, "fix owned asks !can|punch|date|times"),
    (Intent.PENDING, "request fix owned|see|cancel"),
    # Mending a day
    (Intent.HOURS, "any forgot|wrong|mistake !today"),
    (Intent.TODAY, "not_yet !late|appointment"),
    (Intent.TOTALS, "any late|absent|lack"),
    (Intent.TODAY, "soon exit|meal|back|punch !late|early|appointment|forgot|times|ahead"),
    (Intent.UNDO, "undo"),
    (Intent.UNDO, f"remove|cancel {_PUNCH}|already|mistake|wrong|times"),
    (Intent.UNDO, "mistake !hours|worked|totals"),
    (Intent.UNDO, "wrong punched|did !times|fix|change|what_time"),
    (Intent.UNDO, "wrong punch !times|fix|change|date|owned|not"),
    (Intent.UNDO, "remove"),
    (Intent.CORRECT, "forgot|fix !asks|late"),
    (Intent.CORRECT, "fix"),
    (Intent.CORRECT, "forgot punch !asks"),
    (
        Intent.CORRECT,
        f"absent|lack|not punch|entry|exit|back did|date|part !asks|{_NO_MISSED_PUNCH}",
    ),
    (Intent.CORRECT, "absent punch !asks|will"),
    (Intent.TOTALS, "late|absent|lack question !what_time|remaining|exit|hours|will"),
    (Intent.EXCUSE, "late|early|absent|excuse !totals|balance"),
    (Intent.EXCUSE, "appointment !balance|totals|hours|timesheet|schedule|punch|holiday"),
    (Intent.EXCUSE, "appointment duration|times|will|did"),
    (Intent.EXCUSE, "will entry|exit|back times|duration|part !asks"),
    (Intent.EXCUSE, "lack ahead|want|did|part"),
    (Intent.CORRECT, "forgot !asks"),
    (Intent.CORRECT, "did entry|exit|back brief !asks"),
    (Intent.CORRECT, "forgot date !today"),
    (Intent.CORRECT, f"change|add|wrong {_PUNCH}|times|hours|card !balance|totals"),
    (Intent.CORRECT, "wrong|add schedule|date"),
    (Intent.CORRECT, "not punched !asks|remaining"),
    (Intent.CORRECT, "entry|exit|meal|back number !asks"),
    (Intent.CORRECT, "change schedule entry|exit|date"),
    (Intent.CORRECT, "not did punch !asks"),
    (Intent.CORRECT, f"times {_PUNCH}|worked !asks|ahead"),
    (Intent.CORRECT, "times date !asks|ahead|today|hours|totals|balance"),
    (Intent.CORRECT, "times many !asks"),
    (Intent.CORRECT, "punch entry|exit|meal|back date !asks|today|ahead|see|hours"),
    # Figures
    (Intent.BANK_STATEMENT, "balance statement"),
    (Intent.EXPORT, "export !timesheet"),
    (Intent.TIMESHEET, "timesheet"),
    (Intent.BALANCE, "balance"),
    (Intent.TODAY, "summary today"),
    (Intent.TOTALS, "totals|summary"),
    (Intent.TOTALS, "lack alone"),
    (Intent.HOLIDAYS, "holiday"),
    (Intent.SCHEDULE, "ahead what_time|remaining|asks|nothing !salute|punch"),
    (Intent.TODAY, "remaining|lack !date"),
    (Intent.TODAY, "remaining|lack today"),
    (Intent.SCHEDULE, "schedule !punch|punched|worked|salute|exit"),
    (Intent.HOURS, "hours today alone !asks"),
    (Intent.TODAY, "today hours|worked|punched|what_time|asks|see|owned|nothing|pending"),
    (Intent.TODAY, "hours|worked already|meal|what_time !date"),
    (Intent.HOURS, "hours|worked|card"),
    (Intent.HOURS, f"date {_PUNCH}|what_time|remaining asks|see|owned|punched|alone !today|ahead"),
    (Intent.TODAY, "punched|what_time|forgot"),
    (Intent.TODAY, f"{_PUNCH} asks|see|other !can"),
    (Intent.TODAY, "punch owned|already alone"),
    (Intent.MY_MANAGER, "manager"),
    (Intent.HR, "hr alone"),
    (Intent.NOT_OURS, "hr|talk|not_ours"),
    (Intent.HOURS, "marking alone !times|strange"),
    (Intent.PERHAPS_PUNCH, f"{_PUNCH}|salute|times"),
    (Intent.HOURS, "date !today|ahead|strange"),
    (Intent.TODAY, "today !strange"),
    (Intent.TODAY, "today bare other|proper"),
    (Intent.PREFERENCES, "off|on !strange"),
    (Intent.PENDING, "request|cancel"),
    (Intent.CORRECT, "wrong"),
    (Intent.THANKS, "thanks"),
    (Intent.HELP, "hello !strange"),
    (Intent.HELP, "help"),
    (Intent.TODAY, "other !strange"),
)

# What a text may be about. One of these that its intent has no use for is reported as left out.
SUBJECTS = {
    "not_ours": {Intent.NOT_OURS},
    "leave": {
        *(Intent.LEAVE, Intent.MY_LEAVES, Intent.CANCEL_LEAVE, Intent.LEAVE_BALANCE),
        *(Intent.EXCUSE, Intent.APPROVALS, Intent.TEAM, Intent.CALENDAR, Intent.DEPUTY),
    },
    "balance": {Intent.BALANCE, Intent.BANK_STATEMENT, Intent.LEAVE_BALANCE, Intent.TEAM_REPORT},
    "totals": {Intent.TOTALS, Intent.TODAY, Intent.BALANCE, Intent.TEAM_REPORT, Intent.EXCUSE},
    "export": {
        Intent.EXPORT,
        Intent.TEAM_EXPORT,
        Intent.CALENDAR,
        Intent.TEAM_REPORT,
        Intent.CLOSING,
    },
    "holiday": {Intent.HOLIDAYS, Intent.LEAVE, Intent.CALENDAR},
    "team": {Intent.TEAM, Intent.TEAM_REPORT, Intent.CLOSING, Intent.APPROVALS, Intent.UNLINKED}
    | {Intent.MANAGERS, Intent.PREFERENCES, Intent.TEAM_EXPORT, Intent.CALENDAR, Intent.DEPUTY},
    "reminders": {Intent.PREFERENCES},
    "forgot": {Intent.CORRECT, Intent.CARD, Intent.CLOSING, Intent.TEAM, Intent.NOT_OURS},
}

RULES = [
    (intent, [(term[0] != "!", frozenset(term.lstrip("!").split("|"))) for term in rule.split()])
    for intent, rule in _RULES
]


def intent_of(said: Set[str]) -> Intent:
    for intent, terms in RULES:
        if all(is_needed != concepts.isdisjoint(said) for is_needed, concepts in terms):
            return intent
    return Intent.UNKNOWN
