"""`pontobot secullum save`: check the whole file, show what would change, and only then write."""

import re
from dataclasses import dataclass

from bot.cli.output import as_text, fail, note, progress, say
from bot.cli.secullum_file import InputRecord
from bot.cli.secullum_input import doubt_about
from secullum import (
    OutcomeUnknownError,
    Plan,
    Record,
    RecordError,
    RefusedError,
    Registry,
    Resource,
    SecullumError,
)

NAMING_FIELDS = ("Nome", "NomeAbreviado", "Descricao", "AtividadeDescricao", "NumeroFolha")
LONGEST_VALUE = 200
CODE_FIELDS = "Numero.*|Codigo.*|N[fF]olha.*|Cep|Telefone|Celular"
QUANTITY = r"[1-9]\d{0,2}([., ]\d{3})+|\d+[.,]00?"
DATE = r"(19|20)\d\d-[01]\d-[0-3]\d(T.*)?"


@dataclass(frozen=True)
class SaveStep:
    place: str
    values: Record
    plan: Plan


async def save_entries(
    registry: Registry, entries: list[InputRecord], *, write: bool, sensitive: bool
) -> None:
    steps = await _plan(registry, entries)
    changes = [step for step in steps if step.plan.changed]
    for step in changes:
        _show(registry.resource, step.plan, sensitive)
        _show_risks(step.plan)
    new = sum(step.plan.before is None for step in changes)
    say(f"{new} to add, {len(changes) - new} to change, {len(steps) - len(changes)} unchanged.")
    if changes and write:
        await _write(registry, changes)
    elif changes:
        say("Nothing was written. Add --yes to write.")


def label(resource: Resource, record: Record) -> str:
    """A name for the record, with no personal number."""
    naming = next((name for name in NAMING_FIELDS if record.get(name)), None)
    keys = [name for name in resource.keys[0].parameters if resource.is_public(name)]
    parts = [as_text(record.get(name)) for name in dict.fromkeys([naming, *keys]) if name]
    return " / ".join(filter(None, parts))


def explain(error: RecordError | SecullumError) -> str:
    if isinstance(error, RefusedError) and error.reason:
        return f"{error}: {error.reason}"
    return f"{error}."


async def _plan(registry: Registry, entries: list[InputRecord]) -> list[SaveStep]:
    resource = registry.resource
    steps: dict[object, SaveStep] = {}
    faults = []
    for entry in progress(entries, "Comparing"):
        try:
            values = entry.values(resource)
            step = SaveStep(entry.place, values, await registry.plan(values))
            _check_changes(entry, step)
        except (RecordError, RefusedError) as error:
            faults.append(f"{entry.place}: {explain(error)}")
            continue
        first = steps.setdefault(_identity(resource, step), step)
        if first.plan.after != step.plan.after:
            faults.append(f"{entry.place}: The same record as {first.place}, with other values.")
        elif first is not step:
            note(f"{entry.place}: Skipped, as it repeats {first.place}.")
    for fault in faults:
        note(fault)
    if faults:
        fail("Nothing was written.")
    return list(steps.values())


def _check_changes(entry: InputRecord, step: SaveStep) -> None:
    for name in step.plan.changed:
        old, new = (step.plan.before or {}).get(name), step.values[name]
        if doubt := doubt_about(name, new):
            raise RecordError(f"{name} {doubt}")
        if entry.from_sheet and (harm := _harm_of_a_spreadsheet(name, old, new)):
            raise RecordError(f"{name} {harm}: retype it as text, or use JSON")


def _harm_of_a_spreadsheet(name: str, old: object, new: object) -> str | None:
    if not isinstance(new, str):
        return None
    if isinstance(old, str) and old.isdigit() and old.lstrip("0") == new:
        return "only lost its leading zeros"
    if not re.fullmatch(CODE_FIELDS, name):
        return None
    if re.fullmatch(DATE, new):
        return "is a code, but was turned into a date"
    return "is a code, but is written as a quantity" if re.fullmatch(QUANTITY, new) else None


def _identity(resource: Resource, step: SaveStep) -> object:
    keys = resource.keys_in(step.plan.after)
    return resource.identity(keys[0], step.plan.after) if keys else step.place


def _show(resource: Resource, plan: Plan, sensitive: bool) -> None:
    say(f"{'Add' if plan.before is None else 'Change'} {label(resource, plan.after)}")
    for name in (name for name in resource.fields if name in plan.changed):
        new = plan.after[name]
        if not (sensitive or resource.is_public(name)):
            say(f"  {name}: {'cleared' if new is None else 'set'} (--sensitive shows it)")
        elif plan.before is None or name not in plan.before:
            say(f"  {name}: {_brief(new)}")
        else:
            _show_change(name, plan.before.get(name), new)


def _show_risks(plan: Plan) -> None:
    for name in plan.at_risk:
        say(f"  {name}: may be cleared, as Secullum's API gives no way to keep it")


def _show_change(path: str, old: object, new: object) -> None:
    """Print the values that differ, recursing into a schedule's objects and lists."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            _show_change(f"{path}.{key}", old.get(key), new.get(key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            _show_change(f"{path}[{index}]", *pair)
    elif old != new:
        say(f"  {path}: {_brief(old)} -> {_brief(new)}")


def _brief(value: object) -> str:
    text = as_text(value) or "(empty)"
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}..."


async def _write(registry: Registry, steps: list[SaveStep]) -> None:
    saved = 0
    for step in progress(steps, "Saving"):
        try:
            # Read again: in a long file, somebody may have edited the record since it was shown.
            await registry.save(step.values)
        except (RecordError, RefusedError) as error:
            note(f"{step.place}: {explain(error)}")
        except SecullumError as error:
            unsure = isinstance(error, OutcomeUnknownError)
            fate = "It may have been saved" if unsure else "It was not saved"
            note(f"{step.place}: {explain(error)} {fate}, and the rest were not tried.")
            break
        else:
            saved += 1
    if saved < len(steps):
        fail(f"Saved {saved} of {len(steps)}.")
    say(f"Saved {saved}.")
