import base64
import json
from datetime import UTC, date, datetime, timedelta, timezone
from uuid import UUID

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskmanager import (
    MAX_FILE_BYTES,
    Event,
    FileTooLargeError,
    InvalidCallError,
    Person,
    read_date,
    where,
)
from riskmanager.values import to_json


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        ("/Date(1773111600000-0300)/", "2026-03-10T00:00:00-03:00"),
        ("/Date(1773111600000-0200)/", "2026-03-10T01:00:00-02:00"),
        (r"\/Date(1773111600123)\/", "2026-03-10T03:00:00.123000+00:00"),
        ("/Date(-86400000+0530)/", "1969-12-31T05:30:00+05:30"),
        ("/Date(-62135555400000-0300)/", "0001-01-01T08:30:00-03:00"),
        ("/Date(-62135596800000-0300)/", "0001-01-01T00:00:00+00:00"),
        ("/Date(9999999999999999)/", "9999-12-31T23:59:59.999999+00:00"),
    ],
)
def test_dates_are_read(text, iso):
    assert read_date(text).isoformat() == iso


@pytest.mark.parametrize("text", ["em /Date(0)/", "/Date()/", "/Date(0+9999)/", "2026-03-10"])
def test_other_text_is_left_alone(text):
    assert read_date(text) == text


def test_only_dates_get_escaped_slashes():
    moment = datetime(2026, 3, 10, tzinfo=timezone(timedelta(hours=-3)))
    written = to_json({"Deadline": moment, "Title": "/Date(0)/"})
    assert written == r'{"Deadline":"\/Date(1773111600000-0300)\/","Title":"/Date(0)/"}'


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.datetimes(), st.integers(-720, 840))
def test_a_date_survives_the_round_trip(naive, minutes):
    zone = timezone(timedelta(minutes=minutes))
    moment = naive.replace(tzinfo=zone, microsecond=naive.microsecond // 1000 * 1000)
    assert read_date(json.loads(to_json(moment))).isoformat() == moment.isoformat()


@pytest.mark.parametrize("value", [date(2026, 3, 10), datetime(2026, 3, 10), float("nan"), {1}])
def test_what_json_would_garble_is_refused(value):
    with pytest.raises(InvalidCallError):
        to_json({"Value": value})


def test_a_file_already_in_base64_is_measured_too():
    def body(size):
        return {"FileName": "a.bin", "Data": base64.b64encode(bytes(size)).decode()}

    assert json.loads(to_json(body(MAX_FILE_BYTES))) == body(MAX_FILE_BYTES)
    with pytest.raises(FileTooLargeError):
        to_json(body(MAX_FILE_BYTES + 1))


def test_an_event_tolerates_nulls_unset_dates_and_a_title_like_a_date():
    event = Event.model_validate(
        {"Code": "E1", "Status": "Open", "Title": "/Date(0)/", "Responsible": None, "Novo": 1}
        | {"Deadline": "/Date(-62135589600000-0200)/", "InvolvedsNames": "Ana;RH", "USR": 27}
    )
    assert (event.title, event.responsible, event.deadline) == ("/Date(0)/", "", None)
    assert (event.status, event.involved, event.usr) == (1, ("Ana", "RH"), 27)


@pytest.mark.parametrize(
    ("filter", "text"),
    [
        (where("Name").eq("D'Ávila"), "Name eq 'D''Ávila'"),
        (where("Id").ne(UUID(int=1)), "Id ne guid'00000000-0000-0000-0000-000000000001'"),
        (where("Deleted").eq(False), "Deleted eq false"),
        (where("origem").eq(None), "origem eq null"),
        (where("Value").gt(1e-7), "Value gt 0.0000001"),
        (where("Created").ge(date(2026, 3, 1)), "Created ge datetime'2026-03-01'"),
        (
            where("Created").lt(datetime(2026, 3, 1, 8, 30, 0, 5, UTC)),
            "Created lt datetime'2026-03-01T08:30:00'",
        ),
        (where("Title").contains("'"), "substringof('''',Title)"),
        (where("Title").starts_with("a"), "startswith(Title,'a')"),
        (where("Title").ends_with("a"), "endswith(Title,'a')"),
        (where("CustomAttributes/tags").has("rh"), "CustomAttributes/tags/any(i: i eq 'rh')"),
        (where("tags").has("rh", by_caption=True), "tags/any(i: i/Caption eq 'rh')"),
        (where("A").one_of([1, 2]) & ~where("B").le(3), "(A eq 1 or A eq 2) and (not (B le 3))"),
        (where("A").eq(1) | where("B").eq(2), "(A eq 1) or (B eq 2)"),
    ],
)
def test_filters_are_written(filter, text):
    assert filter.text == text


def test_a_filter_that_would_mislead_is_refused():
    with pytest.raises(InvalidCallError):
        where("Name eq 'x' or Name")
    with pytest.raises(InvalidCallError):
        where("Name").one_of([])
    with pytest.raises(InvalidCallError):
        where("Value").eq(float("inf"))
    with pytest.raises(TypeError, match="&"):
        _ = where("A").eq(1) and where("B").eq(2)


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ({"andar": 3}, {"andar": 3}),
        ([], {}),
        ([{"andar": 3}, {"desde": "/Date(0)/"}], {"andar": 3, "desde": read_date("/Date(0)/")}),
        ([{"Key": "andar", "Value": 3}], {"andar": 3}),
    ],
)
def test_attributes_come_as_an_object_or_an_array(given, read):
    assert Person.model_validate({"Id": "1", "CustomAttributes": given}).custom_attributes == read
