"""What a pilot found, for a bug report: outcomes, keys and formats, and no personal data."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from bot.doctor.formats import content, outline
from bot.pilot.assumptions import Assumption
from bot.pilot.results import Result
from bot.pilot.trail import Trail


def report(trail: Trail, results: Mapping[Assumption, Result]) -> dict[str, Any]:
    formats: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    for answer in {answer for reading in trail.readings for answer in reading.answers}:
        formats[f"{answer.route}, HTTP {answer.status}"] |= outline(content(answer))
    return {
        "assumptions": {it.name: result.outcome.value for it, result in results.items()},
        "seconds": {
            it.name: round(result.took.total_seconds())
            for it, result in results.items()
            if result.took is not None
        },
        "answers": {answer: _by_path(found) for answer, found in sorted(formats.items())},
    }


def _by_path(found: set[tuple[str, str]]) -> dict[str, list[str]]:
    paths = defaultdict(list)
    for path, format in sorted(found):
        paths[path].append(format)
    return paths
