"""Every text has a Portuguese translation that takes the same values, and none is left over."""

import re
from collections import defaultdict
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from handlers.kit.text import CATALOGUES

HANDLERS = Path(__file__).parents[2] / "handlers"


@pytest.fixture(scope="module")
def used():
    found = extract_from_dir(HANDLERS, keywords={"t": (1,), "plural": (1, 2)})
    return {message: f"{file}:{line}" for file, line, message, *_ in found}


@pytest.fixture(scope="module")
def translations():
    found = defaultdict(set)
    for path in CATALOGUES.glob("*.po"):
        with path.open("rb") as file:
            for message in read_po(file, abort_invalid=True):
                if message.id and all(forms(message.string)) and not message.fuzzy:
                    found[message.id].add(message.string)
    return found


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def placeholders(text):
    return set(re.findall(r"{\w+}", " ".join(forms(text))))


def test_every_text_is_translated(used, translations):
    assert len(used) > 100
    missing = [f"{place}: {text!r}" for text, place in used.items() if text not in translations]
    assert not missing, "\n".join(missing)


def test_no_translation_is_left_over(used, translations):
    assert [text for text in translations if text not in used] == []


def test_catalogues_agree_with_each_other(translations):
    assert {text: found for text, found in translations.items() if len(found) > 1} == {}


def test_translations_take_the_same_values(translations):
    for text, found in translations.items():
        for translation in found:
            assert placeholders(translation) == placeholders(text), text


def test_the_word_for_the_verdict_is_kept_for_it(translations):
    saying = {text for text, found in translations.items() if "aceito" in str(found).lower()}
    assert saying == {
        "Secullum accepted your punch",
        ":white_check_mark: accepted",
    }
