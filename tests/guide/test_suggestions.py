"""Whatever our own texts tell people to type, or put on a punch's button, is understood."""

import re

from babel.messages.pofile import read_po

from handlers.kit.text import CATALOGUES
from ponto.rules.phrases import Intent, read_phrase


def texts(pattern="*.po"):
    """Pairs of English and Portuguese."""
    for path in CATALOGUES.glob(pattern):
        with path.open("rb") as file:
            yield from ((it.id, it.string) for it in read_po(file) if not it.pluralizable)


def suggestions(text, quoted):
    return [re.sub(r"\[.*|{.*", "", it) for it in re.findall(quoted, text)]


def test_a_suggestion_is_understood_and_means_the_same_in_both_languages():
    pairs = [
        pair
        for files, quoted in (("*.po", r"`/ponto ([^`]+)`"), ("guide.po", r"`([^`/][^`]*)`"))
        for english, portuguese in texts(files)
        for pair in zip(suggestions(english, quoted), suggestions(portuguese, quoted), strict=True)
    ]
    assert len(pairs) > 40
    for pair in pairs:
        english, portuguese = map(read_phrase, pair)
        assert english.intent is portuguese.intent is not Intent.UNKNOWN, pair
        assert english.left_out == portuguese.left_out == (), pair


def test_the_label_of_a_punch_button_punches():
    labels = [pair for pair in texts("punches.po") if re.fullmatch(r"Registrar[\w ]*", pair[1])]
    assert len(labels) > 3
    assert [it for pair in labels for it in pair if read_phrase(it).intent != Intent.PUNCH] == []
