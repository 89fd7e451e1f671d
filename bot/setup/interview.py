"""Asking, checking and saving. Each answer is saved once it is checked, so setup can be stopped."""

import asyncio
import os
import re
import sys
import unicodedata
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


def as_pasted(answer: str) -> str:
    """A token or an address, without what a clipboard brings: its name, quotes, hidden marks."""
    visible = "".join(it for it in answer if unicodedata.category(it) != "Cf")
    return re.sub(r"^(export )?[A-Z_]+=", "", visible).strip(" \"'`“”‘’<>")


@dataclass(frozen=True)
class Question:
    name: str
    prompt: str
    is_secret: bool = False
    tidy: Callable[[str], str] = as_pasted


def heading(text: str) -> None:
    typer.secho(f"\n{text}", bold=True)


def confirmed(text: str) -> None:
    typer.echo(f"{typer.style('ok', fg='green')}  {one_line(text)}")


def refused(text: str) -> None:
    typer.echo(f"{typer.style('no', fg='red')}  {one_line(text)}")


def ask(prompt: str, *, default: str | None = None, is_secret: bool = False) -> str:
    if not sys.stdin.isatty():
        fail(
            "setup asks questions, so it needs a terminal (`ssh -t`, `docker run -it`). "
            "Without one, write .env by hand and run `pontobot doctor`."
        )
    while True:
        answer: str = typer.prompt(prompt, default, is_secret, show_default=bool(default)).strip()
        if answer or default is not None:
            return answer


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
        answers = {it.name: it.tidy(ask(it.prompt, is_secret=it.is_secret)) for it in questions}
        if passes(trial, answers):
            return save(answers)
