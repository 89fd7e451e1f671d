"""The company's justifications, copied with the directory so that forms open at once."""

from pydantic import BaseModel, ConfigDict

from ponto.core.context import Context
from ponto.core.errors import UserError
from ponto.core.policy import Policy
from ponto.people.copies import Copies
from ponto.rules.day import Codes
from ponto.rules.words import fold
from store.core import named_values
from store.core.transaction import Tx

_FACT = "justifications"
_ABSENCES = "absence_codes"
_LONGEST_CODE = 75  # it has to fit in an option of a menu
_LONGEST_NAME = 255


class Justification(BaseModel):
    model_config = ConfigDict(frozen=True)
    code: str
    name: str
    needs_medical_note: bool = False
    is_vacation: bool = False
    for_employees: bool = True


class NoJustificationsError(UserError):
    pass


async def copy_justifications(context: Context, copies: Copies) -> None:
    listed_now = await context.secullum.justifications()
    absences = sorted({fold(it.code) for it in listed_now if it.counts_as_absence})
    enabled = [it for it in listed_now if not it.disabled]
    by_code = {it.code: it for it in enabled if len(it.code) <= _LONGEST_CODE}
    copies.odd_rows("Justificativas", skipped=len(enabled) - len(by_code))
    copied = [
        Justification(
            code=listed.code,
            name=listed.name[:_LONGEST_NAME],
            needs_medical_note=listed.needs_medical_note,
            is_vacation=listed.counts_as_vacation or fold(listed.code) == "ferias",
            for_employees=listed.usable_by_employees,
        ).model_dump()
        for listed in by_code.values()
    ]

    def keep(tx: Tx) -> None:
        named_values.put(tx, _FACT, copied)
        named_values.put(tx, _ABSENCES, absences)  # disabled ones too: old days still hold them

    await context.db.write(keep)


def meanings(tx: Tx, policy: Policy) -> Codes:
    """PONTO_WORK_CODES may give a justification's code or its full name."""
    named = all_justifications(tx) if policy.work_codes else []
    work = policy.work_codes | {fold(it.code) for it in named if fold(it.name) in policy.work_codes}
    return Codes(work, frozenset(named_values.get(tx, _ABSENCES) or ()))


def all_justifications(tx: Tx) -> list[Justification]:
    stored = [Justification.model_validate(item) for item in named_values.get(tx, _FACT) or ()]
    return sorted(stored, key=lambda justification: fold(justification.name))


def names_by_code(tx: Tx) -> dict[str, str]:
    return {it.code: it.name for it in all_justifications(tx)}


def employee_justifications(tx: Tx) -> list[Justification]:
    return [item for item in all_justifications(tx) if item.for_employees]
