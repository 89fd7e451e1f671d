"""A holiday that the bot does not know of must not make it remind a whole company."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import partial

from pydantic import BaseModel, ValidationError

from ponto.core.context import Context
from ponto.days.calendar import note_holiday
from ponto.days.circumstances import circumstances_of
from ponto.days.reader import DayReader
from ponto.people.hr import tell_hr
from ponto.reminders.notices import HolidayAnswer, HolidayQuestion, Turnout
from ponto.rules.day import Day
from ponto.rules.periods import Period
from ponto.rules.periods.period import DAY
from ponto.totals.explanations import Explanations
from store.core import audit, named_values
from store.core.engines import serialise
from store.core.transaction import Tx
from store.days import calculated_days
from store.people.employees import Employee
from store.punches import punches
from store.reminders.reminder_plans import COUNTED

_MOST_CALCULATIONS = 5
_A_CROWD = 5  # fewer may all be late together
_ALMOST_NOBODY = 0.1
_LATELY = timedelta(hours=4)
_KEPT = timedelta(days=35)  # HR may answer days later, and the closing still gains by it
_STATE = "doubtful_days"


class _Doubt(BaseModel):
    """What is known of one day, by company."""

    held: dict[str, Turnout] = {}
    settled: set[str] = set()  # by its turnout, or by HR
    released: dict[str, datetime] = {}
    questions_answered: int = 0


class _Doubts(BaseModel):
    days: dict[date, _Doubt] = {}


class HolidayWatch:
    """`absent` are the people about to be reminded of a day's start, each with that day."""

    def __init__(self, context: Context, days: DayReader, explanations: Explanations) -> None:
        self._context = context
        self._db = context.db
        self._days = days
        self._explanations = explanations

    async def explained(
        self, absent: Mapping[Employee, date], staff: Sequence[Employee]
    ) -> list[Employee]:
        """Ask Calcular, once a day for each company. Gives those whose day may be off after all."""
        if not absent:
            return []
        known = await self._db.read(lambda tx: calculated_days.calculated_since(tx, tx.now - DAY))
        company_of = {it.id: _company(it) for it in staff}
        asked = {(company_of.get(employee_id), day) for employee_id, day in known}
        lacking = {it: [day] for it, day in absent.items() if (_company(it), day) not in asked}
        if lacking and await self._explanations.of_holidays(lacking, _MOST_CALCULATIONS):
            return await self._db.read(partial(self._with_an_excuse, absent))
        return []

    async def held(self, absent: Mapping[Employee, date], staff: Sequence[Employee]) -> set[int]:
        """Those whose reminders wait for HR, since almost nobody at their company has punched."""
        by_day, held = defaultdict(list), set()
        for person, day in absent.items():
            by_day[day].append(person)
        for day, people in by_day.items():
            if doubtful := await self._db.read(partial(_doubtful, day, people, staff)):
                turnouts = await self._count(day, [it for it in staff if _company(it) in doubtful])
                await self._db.write(
                    partial(judge, context=self._context, day=day, turnouts=turnouts)
                )
            doubt = (await self._db.read(_doubts)).days.get(day, _Doubt())
            held |= {it.id for it in people if _company(it) in doubt.held}
        return held

    def _with_an_excuse(self, absent: Mapping[Employee, date], tx: Tx) -> list[Employee]:
        period = Period(min(absent.values()), max(absent.values()))
        known = circumstances_of(tx, self._context.policy, list(absent), period)
        return [it for it, day in tx.paced(absent.items()) if known[it.id].may_excuse(day)]

    async def _count(self, day: date, people: Sequence[Employee]) -> list[Turnout]:
        found = await self._days.each(people, Period(day, day), _has_come, most_calls=1)
        due = Counter(_company(it) for it in people if found.get(it.id) is not None)
        punched = Counter(_company(it) for it in people if found.get(it.id))
        return [Turnout(company=it, due=due[it], punched=punched[it]) for it in due]


def judge(tx: Tx, context: Context, day: date, turnouts: Sequence[Turnout]) -> None:
    """Hold the reminders of each company where almost nobody has punched, and ask HR."""
    serialise(tx.connection, _STATE)
    doubts = _doubts(tx)
    doubt = doubts.days.setdefault(day, _Doubt())
    low = {it.company: it for it in turnouts if _is_low(it.due, it.punched)}
    doubt.settled |= {it.company for it in turnouts} - low.keys()
    doubt.held |= low
    _save(tx, doubts)
    if low:
        number, all_held = doubt.questions_answered, tuple(doubt.held.values())
        question = HolidayQuestion(day=day, number=number, turnouts=all_held)
        tell_hr(tx, context, question, topic=_topic(day, number))


def answer(tx: Tx, context: Context, by: str, day: date, number: int, *, is_holiday: bool) -> bool:
    """HR's answer to a `HolidayQuestion`. False if it was answered before, or is too old."""
    serialise(tx.connection, _STATE)
    doubts = _doubts(tx)
    doubt = doubts.days.get(day)
    if doubt is None or not doubt.held or number != doubt.questions_answered:
        return False
    for company in doubt.held:
        if is_holiday:
            note_holiday(tx, day, company or None)
        else:
            doubt.released[company] = tx.now
    doubt.settled |= doubt.held.keys()
    doubt.held, doubt.questions_answered = {}, number + 1
    _save(tx, doubts)
    details = {"day": day.isoformat(), "is_holiday": is_holiday}
    audit.record(tx, by, "holiday.answered", details=details)
    said = HolidayAnswer(day=day, is_holiday=is_holiday, by=by)
    tell_hr(tx, context, said, topic=_topic(day, number))
    return True


def releases(tx: Tx) -> dict[tuple[str, date], datetime]:
    """By company and day, when HR said that it is a working day."""
    return {
        (company, day): at
        for day, doubt in _doubts(tx).days.items()
        for company, at in doubt.released.items()
    }


def _doubtful(
    day: date, absent: Collection[Employee], staff: Sequence[Employee], tx: Tx
) -> set[str]:
    """The companies worth counting: many are absent, and the bot's own punches settle nothing."""
    doubt, missing = _doubts(tx).days.get(day, _Doubt()), Counter(map(_company, absent))
    crowds = {it for it in missing if missing[it] >= _A_CROWD} - doubt.settled - doubt.held.keys()
    if not crowds:
        return crowds
    clicked = {each for each, _ in punches.clicks(tx, None, tx.now - _LATELY, COUNTED)}
    present = Counter(_company(it) for it in staff if it.id in clicked)
    return {it for it in crowds if _is_low(missing[it] + present[it], present[it])}


def _has_come(_: Employee, days: Sequence[Day]) -> bool | None:
    """None for somebody who is not due yet."""
    return True if days[0].made else False if days[0].is_late else None


def _is_low(due: int, punched: int) -> bool:
    return due >= _A_CROWD and punched <= due * _ALMOST_NOBODY


def _company(employee: Employee) -> str:
    return employee.company_document or ""


def _topic(day: date, number: int) -> str:
    return f"holiday:{day}:{number}"


def _doubts(tx: Tx) -> _Doubts:
    try:
        return _Doubts.model_validate(named_values.get(tx, _STATE) or {})
    except ValidationError:  # HR is asked again
        return _Doubts()


def _save(tx: Tx, doubts: _Doubts) -> None:
    recent = {day: it for day, it in doubts.days.items() if day >= (tx.now - _KEPT).date()}
    named_values.put(tx, _STATE, _Doubts(days=recent).model_dump(mode="json"))
