"""The names of the form's fields, and the `Wish` that their values make."""

from dataclasses import dataclass, replace
from datetime import date, time
from itertools import count, takewhile

from handlers.kit.call import Form
from ponto.corrections.cells import by_column
from ponto.corrections.drafts import Draft, Remedy, Wish
from ponto.corrections.model import DayMove

PERSON, DAY, TIME, KIND, REASON = "person", "day", "time", "kind", "reason"
AWAY_FROM, AWAY_UNTIL = "away_from", "away_until"
# Slack keeps a field's value while its name lasts, so these get a new one with each card shown.
REMEDIES, DISREGARD, MOVES, PERIODS, USUAL = "remedies", "disregard", "moves", "periods", "usual"


@dataclass(frozen=True)
class Desk:
    """The ids under which the form is sent and redrawn: by its owner, or by HR."""

    form: str
    redraw: str
    is_hr: bool

    @property
    def one_more(self) -> str:
        return f"{self.redraw}:more"


OWN_DESK = Desk("correction", "correction.redraw", is_hr=False)
HR_DESK = Desk("card", "card.redraw", is_hr=True)


def for_this_card(name: str, draft: Draft) -> str:
    return f"{name}:{draft.token[:8]}"


def time_field(place: int) -> str:
    return f"{TIME}{place + 1}" if place else TIME


def move_value(move: DayMove) -> str:
    return f"{move.source}>{move.target}@{move.at:%H:%M}"


def named(form: Form, name: str) -> str:
    """The field's full name in this form, or "" if it is not there."""
    return next((it for it in form.values if it.partition(":")[0] == name), "")


def is_drawn(form: Form, wish: Wish) -> bool:
    """False if it was sent before the fields of a remedy that was just ticked appeared."""
    needed = {
        Remedy.ADD: [TIME],
        Remedy.DISREGARD: [DISREGARD, "punch"],
        Remedy.MOVE: [MOVES, "punch"],
        Remedy.EXCUSE: [PERIODS],
        Remedy.EXPLAIN: [AWAY_FROM],
    }
    return all(any(named(form, it) for it in needed.get(r, [REMEDIES])) for r in wish.remedies)


def wish_in(form: Form, draft: Draft) -> Wish:
    def ticked(name: str) -> list[str]:
        return form.choices(named(form, name))

    times = takewhile(form.values.__contains__, map(time_field, count()))
    wish = Wish(
        remedies=frozenset(it for it in Remedy if it in ticked(REMEDIES)),
        times=tuple(_minute(form.time(name)) for name in times),
        disregard=tuple(n for n in range(len(draft.moments)) if str(n) in ticked(DISREGARD)),
        moves=tuple(move for move in draft.moves if move_value(move) in ticked(MOVES)),
        groups=tuple(group for group in draft.free_periods if str(group) in ticked(PERIODS)),
        code=form.choice(KIND),
        away=(_minute(form.time(AWAY_FROM)), _minute(form.time(AWAY_UNTIL))),
        usual_reason=form.choice(named(form, USUAL)),
        reason=form.text(REASON),
    )
    return wish if named(form, REMEDIES) else _from_released_form(form, draft, wish)


def _from_released_form(form: Form, draft: Draft, wish: Wish) -> Wish:
    """A form that was left open when it still did one thing at a time."""
    if not named(form, "punch"):
        remedy = Remedy.EXCUSE if form.choice("mode") == "justify" else Remedy.ADD
        return replace(wish, remedies=frozenset([remedy]))
    cell = by_column(draft.row.cells).get(form.choice(named(form, "punch")) or "")
    places = [n for n, at in enumerate(draft.moments) if cell and at.time() == cell.at]
    destination = form.choice(named(form, "destination"))
    if destination == "None":
        return replace(wish, remedies=frozenset([Remedy.DISREGARD]), disregard=tuple(places[-1:]))
    days: dict[str | None, date] = {str(day): day for day in draft.rows if day != draft.date}
    if cell and cell.at is not None and destination in days:
        move = DayMove(cell.at, draft.date, days[destination])
        return replace(wish, remedies=frozenset([Remedy.MOVE]), moves=(move,))
    return replace(wish, remedies=frozenset([Remedy.REORDER]))  # shown again before it is applied


def _minute(clock: time | None) -> time | None:
    return None if clock is None else time(clock.hour, clock.minute)
