"""Asking, checking and saving. Each answer is saved once it is checked, so setup can be stopped."""

import asyncio
import os
from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import typer

from bot.cli.output import fail, one_line, say
from bot.env_file import update_env_file
from bot.faults import SETUP_FAULTS, describe_fault
from bot.settings import environment

# Says what it found, or raises one of SETUP_FAULTS.
Trial = Callable[[Mapping[str, str]], Coroutine[Any, Any, str]]


@dataclass(frozen=True)
class Question:
    name: str
    prompt: str
    is_secret: bool = False


def heading(text: str) -> None:
    typer.secho(f"\n{text}", bold=True)


def confirmed(text: str) -> None:
    typer.echo(f"{typer.style('ok', fg='green')}  {one_line(text)}")


def refused(text: str) -> None:
    typer.echo(f"{typer.style('no', fg='red')}  {one_line(text)}")


def ask(prompt: str, *, default: str | None = None, is_secret: bool = False) -> str:
    answer: str = typer.prompt(prompt, default, is_secret, show_default=bool(default))
    return answer.strip()


def choose(prompt: str, options: Sequence[str]) -> int:
    for number, option in enumerate(options, 1):
        say(f"  {number}. {option}")
    while (answer := ask(prompt)) not in map(str, range(1, len(options) + 1)):
        refused(f"Type a number from 1 to {len(options)}.")
    return int(answer) - 1


def save(values: Mapping[str, str]) -> None:
    for name, value in values.items():
        if os.environ.get(name, value) not in ("", value):
            fail(
                f"{name} is set in the environment, which wins over .env. Unset it, and try again."
            )
    update_env_file(values)


def passes(trial: Trial, answers: Mapping[str, str]) -> bool:
    try:
        confirmed(asyncio.run(trial(environment() | dict(answers))))
    except SETUP_FAULTS as error:
        refused(describe_fault(error))
        return False
    return True


def settle(questions: Sequence[Question], trial: Trial, guidance: str = "") -> None:
    """Keep what is set if it passes the trial. Otherwise ask until the answers do."""
    if all(environment().get(it.name) for it in questions) and passes(trial, {}):
        return None
    if guidance:
        say(guidance)
    while True:
        answers = {it.name: ask(it.prompt, is_secret=it.is_secret) for it in questions}
        if passes(trial, answers):
            return save(answers)
