"""The ways in which Secullum may behave where no document says, as switches of the stand-in.

secullum.speak("list_empty", card_lag=300)    # named dialects and switches, at any moment
secullum.dialect = Dialect()                  # back to what `docs/secullum.md` assumes
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

TimeFormat = Literal[
    "wall", "fraction", "offset", "utc_marked", "utc_unmarked", "minutes", "day_first", "missing"
]
"""`fraction` is the wall time with 7 fraction digits; `offset` has those and the zone's offset."""

Reply = Literal["plain", "empty", "null", "wrapped", "page", "204", "404", "500"]
"""How a route answers. `wrapped` is inside an object, and `page` is a 200 with a web page."""


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """Each default is what we assume. Lags are in seconds."""

    # The list: InclusaoPonto/Pendencias.
    list_reply: Reply = "plain"
    list_lag: float = 0
    list_times: TimeFormat = "wall"
    list_offline: Literal["shown", "to_the_minute", "at_arrival", "omitted"] = "shown"
    list_holds: Literal["all", "pending", "decided", "accepted", "own"] = "all"
    """`own` leaves out the punches made in the vendor's app."""
    list_status: Literal["number", "digits", "words", "always_pending", "missing"] = "number"
    list_length: int = 10
    list_oldest_first: bool = False
    list_ignores_person: bool = False

    # InclusaoPonto/Incluir.
    include_reply: Literal[
        "empty", "text", "json", "true", "201", "202", "204", "400", "401", "429", "500"
    ] = "empty"
    """The answer to a punch that was taken, even where it is an error."""
    offline: Literal[
        "kept",
        "to_the_minute",
        "refused",
        "stamped_on_arrival",
        "rejected_later",
        "dropped",
        "read_as_utc",
        "read_in_bank_zone",
    ] = "kept"
    repeats_merged: bool = False
    """A second punch in the same minute is answered as usual, and leaves no trace."""
    permission: Literal["enforced", "ignored", "rejected_later"] = "enforced"
    """What becomes of a punch by somebody whose `may_punch` is off."""
    permission_shown: Literal["as_set", "false", "missing"] = "as_set"
    """`PermiteInclusaoPontoManual` in `Funcionarios`."""

    # Clocks. A person's zone is `Employee.zone`.
    settings_reply: Reply = "plain"
    server_time: TimeFormat = "wall"
    settings_zone: Literal["bank", "person"] = "bank"
    stamp_zone: Literal["bank", "person"] = "bank"
    """The clock of live stamps, and so of the card and the list."""

    # The card: Batidas, and FonteDados for its single punches.
    card_reply: Reply = "plain"
    sources_reply: Reply = "plain"
    card_lag: float = 0
    """From a punch's verdict to its place on the card."""
    card_rounds: bool = False
    """Seconds go to the nearest minute instead of being cut off."""
    card_sources: Literal["shown", "ids_only", "missing"] = "shown"
    """The `FonteDados<slot>` and `FonteDadosId<slot>` keys."""
    card_origin: int = 8
    """The `Origem` of a punch made through `Incluir`."""
    card_nsr: bool = True
    card_blank_rows: bool = True
    """Whether a day has a row before it has anything on it."""
    card_order: Literal["time", "arrival"] = "time"
    card_ignores_person: bool = False
    card_times: Literal["plain", "seconds", "marked"] = "plain"
    """`marked` has an asterisk after the time."""
    card_schedule: Literal["shown", "missing", "not_on_holidays"] = "shown"
    """The `Memoria<slot>` keys."""

    # Who a call is about.
    shared_number: Literal["current", "first_active", "oldest", "newest", "refused"] = "current"
    """The record that a repeated CPF or PIS selects. `current` is the newest still employed."""
    unknown_person: Literal["400", "404", "empty"] = "400"
    """The answer to a GET. A POST about nobody is always a 400."""
    cpf_masked: bool = True
    """In `Funcionarios`."""

    # What a punch needs.
    settings_show_demands: bool = True
    refusals: Literal["named", "vague", "text"] = "named"
    """The body of a 400: `vague` names neither field nor cause, and `text` is not JSON."""

    # Leaves and card edits.
    write_lag: float = 0
    """Until a new leave, or an edited day, can be read back."""
    leaves_ignore_person: bool = False
    leaves_may_overlap: bool = True

    # Calcular.
    totals_signed: bool = False
    """A leading plus on the hour bank's figures."""
    totals_balance: Literal["closing", "blank", "renamed"] = "closing"
    """`BSaldo` in `Totais`. `blank` leaves it on the days' rows alone."""
    longest_period: Literal["month", "30_days", "31_days"] = "month"
    quota_shared: bool = False
    """The two routes spend one allowance."""
    quota_restarts: Literal["on_the_hour", "after_first_call"] = "on_the_hour"
    quota_reset: Literal["instant", "epoch", "seconds", "missing"] = "instant"
    """`x-rate-limit-reset`. With `missing` there is no header about the quota at all."""

    # Where the manual and the live Swagger differ.
    follows: Literal["manual", "swagger"] = "manual"
    """Swagger spells `tipoDeAtividade`, and lacks `POST Horarios` and activities' hour filters."""

    # Shapes that no source shows.
    structures_as_objects: bool = False
    members: Literal["objects", "names", "pis_only"] = "objects"
    photo_as_text: bool = False
    guessed_lists: Reply = "plain"
    """`Estruturas` and its lists, the special `Pendencias` table and `AtividadesLancamentos`."""

    def __post_init__(self) -> None:
        for switch in fields(self):
            value, allowed = getattr(self, switch.name), get_args(switch.type)
            if allowed and value not in allowed:
                raise ValueError(f"{switch.name} must be one of {allowed}, not {value!r}")

    def __str__(self) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.deviations.items()) or "plain"

    @property
    def deviations(self) -> dict[str, Any]:
        """The switches that are not at their defaults."""
        values = ((switch, getattr(self, switch.name)) for switch in fields(self))
        return {switch.name: value for switch, value in values if value != switch.default}

    def mixed_with(self, other: "Dialect") -> "Dialect":
        return replace(self, **other.deviations)


def _each(switch: str, prefix: str, *values: str) -> dict[str, Dialect]:
    """A dialect for each of a switch's other values, or for those given."""
    (found,) = (one for one in fields(Dialect) if one.name == switch)
    others = values or [value for value in get_args(found.type) if value != found.default]
    changes: dict[str, dict[str, Any]] = {value: {switch: value} for value in others}
    return {f"{prefix}_{value}": Dialect(**change) for value, change in changes.items()}


PUNCH_DIALECTS: Mapping[str, Dialect] = {
    **_each("list_reply", "list"),
    "list_late": Dialect(list_lag=90),
    "list_very_late": Dialect(list_lag=1200),
    **_each("list_times", "list_times"),
    **_each("list_offline", "list_offline"),
    **_each("list_holds", "list_only"),
    **_each("list_status", "list_status"),
    "list_short": Dialect(list_length=3),
    "list_of_one": Dialect(list_length=1),
    "list_oldest_first": Dialect(list_oldest_first=True),
    "list_ignores_person": Dialect(list_ignores_person=True),
    **_each("include_reply", "include", "text", "json", "true", "201", "202", "204", "500"),
    **_each("offline", "offline"),
    # It shows only where the card is on another clock.
    "offline_read_in_bank_zone": Dialect(offline="read_in_bank_zone", stamp_zone="person"),
    "repeats_merged": Dialect(repeats_merged=True),
    **_each("permission", "permission"),
    **_each("permission_shown", "permission_shown"),
    **_each("settings_reply", "settings"),
    **_each("server_time", "server_time"),
    "settings_in_own_zone": Dialect(settings_zone="person"),
    "stamps_in_own_zone": Dialect(stamp_zone="person"),
    "all_in_own_zone": Dialect(settings_zone="person", stamp_zone="person"),
    **_each("card_reply", "card"),
    **_each("sources_reply", "sources", "empty", "404", "500"),
    "card_late": Dialect(card_lag=120),
    "card_very_late": Dialect(card_lag=480),
    "card_rounds": Dialect(card_rounds=True),
    **_each("card_sources", "card_sources"),
    "card_origin_app": Dialect(card_origin=6),
    "card_origin_unknown": Dialect(card_origin=11),
    "card_without_nsr": Dialect(card_nsr=False),
    "card_without_blank_rows": Dialect(card_blank_rows=False),
    "card_in_arrival_order": Dialect(card_order="arrival"),
    "card_ignores_person": Dialect(card_ignores_person=True),
    **_each("card_times", "card_times"),
    **_each("shared_number", "shared_number"),
    "settings_hide_demands": Dialect(settings_show_demands=False),
    **_each("refusals", "refusals"),
}
"""Single deviations that bear on a punch."""

FALSE_REFUSALS: Mapping[str, Dialect] = _each("include_reply", "include", "400", "401", "429")
"""`Incluir` says that it recorded nothing, and did. No client can keep the promise under these."""

DIALECTS: Mapping[str, Dialect] = {
    **PUNCH_DIALECTS,
    **_each("card_schedule", "card_schedule"),
    **_each("unknown_person", "unknown_person"),
    "cpf_unmasked": Dialect(cpf_masked=False),
    "writes_late": Dialect(write_lag=120),
    "leaves_ignore_person": Dialect(leaves_ignore_person=True),
    "leaves_may_not_overlap": Dialect(leaves_may_overlap=False),
    "totals_signed": Dialect(totals_signed=True),
    **_each("totals_balance", "totals_balance"),
    **_each("longest_period", "longest_period"),
    "quota_shared": Dialect(quota_shared=True),
    **_each("quota_restarts", "quota_restarts"),
    **_each("quota_reset", "quota_reset"),
    **_each("follows", "follows"),
    "structures_as_objects": Dialect(structures_as_objects=True),
    **_each("members", "members"),
    "photo_as_text": Dialect(photo_as_text=True),
    **_each("guessed_lists", "guessed_lists", "wrapped", "404"),
}
"""Every single deviation but those."""
