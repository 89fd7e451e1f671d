import csv
from pathlib import Path

import pytest

TABLE = Path(__file__).parents[3] / "shared/reference/riskmanager/operations.tsv"


def shared_table():
    if not TABLE.exists():
        pytest.skip("../shared/reference/riskmanager/operations.tsv is absent")
    with TABLE.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
