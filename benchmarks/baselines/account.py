"""What both baselines get before the first click: a login, and everybody's CPF."""

import json
import os
from pathlib import Path

import httpx


def cpf_by_slack_user() -> dict[str, str]:
    cpfs: dict[str, str] = json.loads(Path(os.environ["BASELINE_PEOPLE"]).read_text())
    return cpfs


def log_in() -> dict[str, str]:
    """The headers of a call to Secullum."""
    form = {
        "grant_type": "password",
        "client_id": "3",
        "username": os.environ["SECULLUM_USERNAME"],
        "password": os.environ["SECULLUM_PASSWORD"],
    }
    answer = httpx.post(f"{os.environ['SECULLUM_AUTH_URL']}/Token", data=form).raise_for_status()
    return {
        "Authorization": f"Bearer {answer.json()['access_token']}",
        "secullumidbancoselecionado": os.environ["SECULLUM_BANK"],
    }
