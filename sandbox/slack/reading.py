"""Blocks as lines of plain text: for assertions, and for a terminal."""

from collections.abc import Mapping

from rich.cells import cell_len

from sandbox.slack.markup import Names, plain_text
from sandbox.slack.shapes import Json

_BAR_WIDTH = 24


class Reader:
    """Flattens blocks. `aligned` pads tables and draws bars; `entered` is what fields show."""

    def __init__(
        self, names: Names, entered: Mapping[tuple[str, str], str], *, aligned: bool
    ) -> None:
        self._names = names
        self._entered = entered
        self._aligned = aligned

    def lines(self, block: Json) -> list[str]:
        match block["type"]:
            case "section":
                texts = [block["text"]] if "text" in block else []
                accessory = [block["accessory"]] if "accessory" in block else []
                return [self._read(p, block) for p in texts + block.get("fields", []) + accessory]
            case "context" | "actions":
                return [" ".join(self._read(element, block) for element in block["elements"])]
            case "input":
                hint = [self._text(block["hint"])] if "hint" in block else []
                shown = self._read(block["element"], block)
                return [f"{self._text(block['label'])}: {shown}", *hint]
            case "table" | "data_table":
                caption = [block["caption"]] if "caption" in block else []
                return caption + self._table([[self._text(c) for c in r] for r in block["rows"]])
            case "data_visualization":
                return [block["title"], *self._table(self._chart_rows(block["chart"]))]
            case "header":
                return [self._text(block["text"])]
            case "divider":
                return ["─" * _BAR_WIDTH] if self._aligned else []
        return [self._read(block, block)]

    def _text(self, text: Json) -> str:
        return plain_text(text, self._names)

    def _read(self, element: Json, block: Json) -> str:
        match element["type"]:
            case "mrkdwn" | "plain_text" | "rich_text" | "markdown":
                return self._text(element)
            case "image":
                return str(element["alt_text"])
            case "button":
                return f"[{self._text(element['text'])}]"
        entered = self._entered.get((block["block_id"], element["action_id"]))
        placeholder = self._text(element["placeholder"]) if "placeholder" in element else "…"
        return f"‹{entered or placeholder}›"

    def _table(self, rows: list[list[str]]) -> list[str]:
        if not self._aligned:
            return [" | ".join(row) for row in rows]
        widths: dict[int, int] = {}
        for row in rows:
            for column, cell in enumerate(row):
                widths[column] = max(widths.get(column, 0), cell_len(cell))
        return [
            "  ".join(c + " " * (widths[i] - cell_len(c)) for i, c in enumerate(row)).rstrip()
            for row in rows
        ]

    def _chart_rows(self, chart: Json) -> list[list[str]]:
        """A row for each category and a column for each series; the bars are the first one's."""
        series = chart.get("series") or [{"name": "", "data": chart["segments"]}]
        columns = [{point["label"]: point["value"] for point in each["data"]} for each in series]
        largest = max(abs(value) for column in columns for value in column.values()) or 1
        rows = [["", *(each["name"] for each in series)]] if "series" in chart else []
        for label in chart.get("axis_config", {}).get("categories", columns[0]):
            cells = [f"{column[label]:.1f}" for column in columns]
            if self._aligned:
                bar = "▇" * round(_BAR_WIDTH * abs(columns[0][label]) / largest)
                cells[0] = f"{bar} {cells[0]}".lstrip()
            rows.append([label, *cells])
        return rows
