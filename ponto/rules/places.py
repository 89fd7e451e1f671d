"""Settings that apply to one company or one department."""

import re

from ponto.rules.words import fold


def place_key(name: str | None) -> str:
    """A CNPJ or a department's name, whatever its punctuation, accents and case."""
    return re.sub(r"[\W_]", "", fold(name or ""))
