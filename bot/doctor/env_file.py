"""Lines of `.env` that have no effect. No value is ever quoted."""

import os
from collections.abc import AsyncIterator

import outbound
from bot.doctor.findings import Diagnosis, Variables, privacy_findings, warning
from bot.env_file import ENV_FILE, assignments
from bot.setting_names import stray_names

_FOR_OTHERS = {*outbound.VARIABLES, "POSTGRES_PASSWORD", "ENV_OWNER"}  # compose.yml reads two


async def check_env_file(_variables: Variables) -> AsyncIterator[Diagnosis]:
    if not (lines := assignments()):
        return
    for finding in privacy_findings(ENV_FILE.absolute()):
        yield finding
    last = dict(lines)
    for name in sorted({name for name, value in lines if value and value != last[name]}):
        yield warning(f"{name} is in .env more than once, and only the last line counts")
    for name, value in last.items():
        if value and os.environ.get(name, "") not in ("", value):
            yield warning(f"{name} is set in the environment too, which wins over .env")
    for text in stray_names(name for name in last if name not in _FOR_OTHERS):
        yield warning(text)
