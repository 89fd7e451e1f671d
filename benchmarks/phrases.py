"""How many labelled phrases the grammar understands.

    python -m benchmarks.phrases FILE.tsv...

Each line is `phrase<TAB>intent`, where intents that would all be right are joined by `|`. Further
columns are details that must be read too, as `name=value`:

    esqueci a saída ontem às 18h<TAB>correct<TAB>days=2026-03-10<TAB>times=18:00<TAB>direction=exit

Today is Wednesday 2026-03-11. `days` is one day or `first..last`; `times` are joined by commas;
`duration` is `2d` or `90m`; `person` is a name or a Slack id. The others are `direction`, `part`,
`missed`, `kind`, `unit`, `until` and `left_out`. An empty value says that there must be none.
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from ponto.rules.periods import Period, PeriodError
from ponto.rules.phrases import Intent, Phrase, dated, read_phrase
from ponto.rules.words import fold

TARGET = 0.9
TODAY = date(2026, 3, 11)


def _days(period: Period) -> str:
    return "..".join(map(str, dict.fromkeys((period.first, period.last))))


def _length(duration: timedelta) -> str:
    return f"{duration.days}d" if duration.days else f"{duration.seconds // 60}m"


_DETAILS: dict[str, Callable[[Phrase], object]] = {
    "days": lambda it: it.period and _days(it.period),
    "times": lambda it: ",".join(f"{at:%H:%M}" for at in it.times),
    "duration": lambda it: it.duration and _length(it.duration),
    "person": lambda it: it.mentioned or it.name,
    "direction": lambda it: it.direction,
    "part": lambda it: it.part,
    "missed": lambda it: it.missed,
    "kind": lambda it: it.leave_kind,
    "unit": lambda it: it.unit,
    "until": lambda it: it.until,
    "left_out": lambda it: " ".join(it.left_out),
}


@dataclass(frozen=True)
class Labelled:
    text: str
    intents: tuple[Intent, ...]
    details: tuple[tuple[str, str], ...] = ()

    def mistakes(self) -> list[str]:
        """What the grammar gets wrong about it."""
        phrase = read_phrase(self.text)
        if phrase.intent not in self.intents:
            return [f"{phrase.intent}, not {'|'.join(self.intents)}"]
        try:
            phrase = dated(phrase, TODAY)
        except PeriodError as error:
            return [f"its days are refused: {error.problem}"]
        found = {name: str(_DETAILS[name](phrase) or "") for name, _ in self.details}
        return [
            f"{name} is {found[name]!r}, not {value!r}"
            for name, value in self.details
            if fold(found[name]) != fold(value)
        ]


def read_labelled(path: Path) -> list[Labelled]:
    """Blank lines, and those that start with `#`, are skipped."""
    found = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if line.strip() and not line.startswith("#"):
            try:
                found.append(_labelled(line))
            except ValueError as error:
                raise SystemExit(f"{path}:{number}: {error}") from None
    return found


def _labelled(line: str) -> Labelled:
    text, labels, *columns = *line.split("\t"), ""
    intents = labels.strip().split("|")
    if not set(intents) <= set(Intent):
        raise ValueError(f"{labels!r} is none of {', '.join(Intent)}")
    details = [column.strip().partition("=") for column in columns if column.strip()]
    if any(name not in _DETAILS or not equals for name, equals, _ in details):
        raise ValueError(f"a detail is name=value, with a name among {', '.join(_DETAILS)}")
    return Labelled(text, tuple(map(Intent, intents)), tuple((it[0], it[2]) for it in details))


def main(paths: list[str]) -> int:
    """Prints each miss and the score. Fails under the target, or if anything punched unasked."""
    samples = [sample for path in paths for sample in read_labelled(Path(path))]
    if not samples:
        raise SystemExit(__doc__)
    right: Counter[Intent] = Counter()
    unasked = 0
    for sample in samples:
        if mistakes := sample.mistakes():
            punches = read_phrase(sample.text).intent is Intent.PUNCH
            is_unasked = punches and Intent.PUNCH not in sample.intents
            unasked += is_unasked
            print(
                f"{'WRONG PUNCH' if is_unasked else 'miss'} {sample.text!r}: {'; '.join(mistakes)}"
            )
        else:
            right[sample.intents[0]] += 1
    for intent, count in sorted(Counter(sample.intents[0] for sample in samples).items()):
        print(f"{intent:15}{right[intent]:4} of {count}")
    share = right.total() / len(samples)
    print(f"{right.total()} of {len(samples)} ({share:.1%}); {unasked} punched unasked")
    return int(share < TARGET or unasked > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
