"""Ranges of days, as Secullum's queries take them."""

from datetime import date, time


def iso_day(day: date) -> str:
    """The day alone, even of a datetime."""
    return day.isoformat()[:10]


def period(
    first: date, last: date, first_key: str = "dataInicio", last_key: str = "dataFim"
) -> dict[str, str]:
    if last < first:
        raise ValueError("The last day comes before the first")
    return {first_key: iso_day(first), last_key: iso_day(last)}


def hours(between: tuple[time, time] | None) -> dict[str, str]:
    if between is None:
        return {}
    return {"horaInicio": f"{between[0]:%H:%M}", "horaFim": f"{between[1]:%H:%M}"}
