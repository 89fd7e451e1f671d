"""Worked against expected hours: by day, by week or by month, whichever is the finest that fits."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import chain, count, groupby

from handlers.kit.blocks import Block, clip
from handlers.kit.text import Text, Translator
from ponto.rules.day import Day
from ponto.rules.day.cells import NO_TIME
from ponto.rules.periods import pay_period

_MOST_POINTS = 20
_LONGEST_LABEL = 20
_HOUR = timedelta(hours=1)

Bars = dict[str, list[Day]]  # by label


def chart(t: Translator, days: Sequence[Day], closing_day: int | None) -> Block:
    title, bars = _grouped(t, days, closing_day)
    sums = {
        label: (
            sum((it.worked for it in group), NO_TIME),
            sum((it.expected for it in group), NO_TIME),
        )
        for label, group in bars.items()
    }
    return bar_chart(t, title, sums)


def bar_chart(t: Translator, title: Text, bars: Mapping[str, tuple[timedelta, timedelta]]) -> Block:
    """`bars` has the time worked and the time expected, by label."""

    def series(name: Text, place: int) -> dict[str, object]:
        data = [{"label": it, "value": round(bars[it][place] / _HOUR, 2)} for it in bars]
        return {"name": clip(name.plain, _LONGEST_LABEL), "data": data}

    return {
        "type": "data_visualization",
        "title": title.plain,
        "chart": {
            "type": "bar",
            "series": [series(t("Hours worked"), 0), series(t("Hours expected"), 1)],
            "axis_config": {"categories": list(bars), "y_label": "h"},
        },
    }


def distinct_labels(names: Iterable[str]) -> list[str]:
    """Slack refuses a chart with a label that is long, or the same as another."""
    labels: list[str] = []
    for name in names:
        numbered = (f"{clip(name, _LONGEST_LABEL - 3)} {n}" for n in count(2))
        tries = chain([clip(name, _LONGEST_LABEL) or "-"], numbered)
        labels.append(next(it for it in tries if it not in labels))
    return labels


def _grouped(t: Translator, days: Sequence[Day], closing_day: int | None) -> tuple[Text, Bars]:
    if len(days) <= _MOST_POINTS:
        return t("≈ Hours by day"), {t.day(day.date): [day] for day in days}
    weeks = _runs(days, lambda day: day.date.isocalendar()[:2])
    if len(weeks) <= _MOST_POINTS:
        bars = {f"{week[0].date:%d/%m}–{week[-1].date:%d/%m}": week for week in weeks}
        return t("≈ Hours by week"), bars

    def month(day: Day) -> str:
        return f"{pay_period(day.date, closing_day).last:%m/%Y}"

    return t("≈ Hours by month"), {month(run[0]): run for run in _runs(days, month)}


def _runs(days: Sequence[Day], key: Callable[[Day], Hashable]) -> list[list[Day]]:
    return [list(run) for _, run in groupby(days, key)]
