"""The Secullum account, its bank, and a department to start with."""

import asyncio
from collections import Counter
from collections.abc import Mapping, Sequence

import secullum
from bot.cli.output import say
from bot.clock import utc_now
from bot.doctor.staff import active_staff
from bot.setting_names import departments_of, unknown_departments
from bot.settings import SecullumSettings, environment, load, split_list
from bot.setup.interview import Question, ask, choose, confirmed, passes, refused, save, settle
from ponto.rules.words import fold
from store.people.employees import Employee

_MOST_LISTED = 30


def connect_secullum() -> None:
    settle(
        [
            Question("SECULLUM_USERNAME", "The account's e-mail"),
            Question("SECULLUM_PASSWORD", "Its password", is_secret=True, tidy=str),
        ],
        _try_login,
        "In Secullum, turn on Manutenção > Integração com Sistemas, and make an account for the "
        "bot alone, with the LGPD authorisation.",
    )
    if environment().get("SECULLUM_BANK") and passes(_try_bank, {}):
        return None
    banks = asyncio.run(_banks(environment()))
    while True:
        names = [f"{bank.name} ({bank.id})" for bank in banks]
        bank = banks[choose("Which bank", names) if len(banks) > 1 else 0]
        if passes(_try_bank, {"SECULLUM_BANK": str(bank.id)}):
            return save({"SECULLUM_BANK": str(bank.id)})
        if len(banks) == 1:
            ask("Press Enter once that is mended", default="")


def offer_pilot() -> None:
    staff = asyncio.run(_staff(environment()))
    departments, sizes = departments_of(staff), Counter(it.department for it in staff)
    chosen = environment().get("PONTO_DEPARTMENTS", "").strip()
    if chosen and _can_be_served(chosen, departments):
        confirmed(f"the bot serves {chosen}; remove PONTO_DEPARTMENTS from .env to serve everybody")
        return
    say("It is wise to start with one department. Everybody else is told to punch as usual.")
    for name in departments[:_MOST_LISTED]:
        say(f"  {name} ({sizes[name]})")
    if len(departments) > _MOST_LISTED:
        say(f"  and {len(departments) - _MOST_LISTED} more")
    while typed := ask("A department, or Enter for everybody", default=""):
        if _can_be_served(typed, departments):
            break
    if typed or chosen:
        save({"PONTO_DEPARTMENTS": typed})
    confirmed(f"the bot will serve {typed or 'everybody'}")


def _can_be_served(listed: str, departments: Sequence[str]) -> bool:
    names = split_list(listed)
    problems = list(unknown_departments(names, departments))
    if problems and len(names) > 1 and fold(listed) in map(fold, departments):
        problems = ["PONTO_DEPARTMENTS is a list, so it cannot hold a name with , or ; in it"]
    for problem in problems:
        refused(problem)
    return bool(names) and not problems


async def _banks(variables: Mapping[str, str]) -> list[secullum.Bank]:
    async with load(SecullumSettings, variables).client() as client:
        if banks := await client.banks():
            return banks
    raise secullum.BankError("The Secullum account has no Ponto Web bank")


async def _staff(variables: Mapping[str, str]) -> list[Employee]:
    async with load(SecullumSettings, variables).client() as client:
        return active_staff(await client.employees(), utc_now().date())


async def _try_login(variables: Mapping[str, str]) -> str:
    await _banks(variables)
    return f"signed in to Secullum as {variables['SECULLUM_USERNAME']}"


async def _try_bank(variables: Mapping[str, str]) -> str:
    staff = await _staff(variables)
    return f"bank {variables['SECULLUM_BANK']} has {len(staff)} active employees"
