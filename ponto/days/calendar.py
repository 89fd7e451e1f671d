"""Which days are holidays for whom. Used for reminders, warnings and estimates only."""

from ponto.core.context import Context
from ponto.core.policy import Policy
from ponto.rules.holidays import Holidays
from store.core import named_values
from store.core.transaction import Tx
from store.people.employees import Employee

_FACT = "company_states"


class Calendar:
    """The state is PONTO_STATE, or else that of the employee's company in Secullum."""

    def __init__(self, tx: Tx, policy: Policy) -> None:
        self._policy = policy
        self._states: dict[str, str] = named_values.get(tx, _FACT) or {}
        self._holidays: dict[str | None, Holidays] = {}

    def of(self, employee: Employee) -> Holidays:
        state = self._policy.state or self._states.get(employee.company_document or "")
        if state not in self._holidays:
            try:
                self._holidays[state] = Holidays(state, self._policy.extra_holidays)
            except ValueError:  # Secullum's field is free text
                self._holidays[state] = Holidays(None, self._policy.extra_holidays)
        return self._holidays[state]


async def copy_company_states(context: Context) -> None:
    companies = await context.secullum.companies()
    states = {it.document: it.state for it in companies if it.document and it.state}
    await context.db.write(lambda tx: named_values.put(tx, _FACT, states))
