from datetime import date

import pytest

from ponto.rules.holidays import Holidays

EXTRA = ["25/01 Aniversário da cidade", "29/02", "09/02/2027=Carnaval", date(2027, 5, 27), " "]


@pytest.mark.parametrize(
    ("state", "day", "name"),
    [
        (None, "2026-12-25", "Natal"),
        (None, "2026-12-24", None),
        (None, "2026-07-09", None),
        (" sp ", "2026-07-09", "Revolução Constitucionalista"),
        ("", "2031-01-25", "Aniversário da cidade"),
        (None, "2028-02-29", "29/02"),
        (None, "2027-02-09", "Carnaval"),
        (None, "2028-02-09", None),
        (None, "2027-05-27", "2027-05-27"),
    ],
)
def test_name_of(state, day, name):
    assert Holidays(state, EXTRA).name_of(date.fromisoformat(day)) == name


@pytest.mark.parametrize("entry", ["31/11", "29/02/2027", "natal", "25/01/27"])
def test_a_bad_entry_is_named(entry):
    with pytest.raises(ValueError, match=entry):
        Holidays(None, [entry])


def test_an_unknown_state_is_named():
    with pytest.raises(ValueError, match="XX"):
        Holidays("XX")
