"""What each person wants to hear from the bot."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from pydantic import BaseModel, ConfigDict, ValidationError

from ponto.punches.notices import PunchAccepted
from store.core.notices import NoticeRow
from store.core.transaction import Tx
from store.people import handovers
from store.reminders import preferences

LONGEST_PAUSE = timedelta(days=366)


@dataclass(frozen=True, slots=True)
class Switch:
    """Something that a person can turn on or off. Its `name` is stored format."""

    name: str
    default: bool = True
    follows: "Switch | None" = None  # stands in for the default, until they choose


ACCEPTED_PUNCHES = Switch("accepted_punches")


class Preferences(BaseModel):
    model_config = ConfigDict(frozen=True)

    switches: dict[str, bool] = {}
    paused_until: date | None = None  # the last day without reminders

    def is_on(self, switch: Switch) -> bool:
        default = self.is_on(switch.follows) if switch.follows else switch.default
        return self.switches.get(switch.name, default)

    def is_paused(self, day: date) -> bool:
        return self.paused_until is not None and day <= self.paused_until


def _read(stored: object) -> Preferences:
    """One row that cannot be read must not stop everybody's reminders."""
    try:
        return Preferences.model_validate(stored)
    except ValidationError:
        return Preferences()


def preferences_of(tx: Tx, slack_users: Collection[str]) -> dict[str, Preferences]:
    """Those who chose nothing have the defaults."""
    stored, defaults = preferences.of(tx, slack_users), Preferences()
    return {user: _read(stored[user]) if user in stored else defaults for user in slack_users}


def opted_in(tx: Tx, switch: Switch) -> list[str]:
    """The Slack users who turned on a switch that is off by default."""
    stored = [it for it in preferences.of(tx).items() if handovers.is_account(it[0])]
    return [user for user, chosen in stored if _read(chosen).is_on(switch)]


def enrol(tx: Tx, slack_user: str) -> Preferences:
    """Whoever has seen the form expects what it showed, even if they closed it unsaved."""
    preferences.ensure(tx, slack_user)
    return preferences_of(tx, [slack_user])[slack_user]


def choose(
    tx: Tx, slack_user: str, switches: Mapping[Switch, bool], paused_until: date | None
) -> None:
    """A switch that is not given stays as it was."""
    before = preferences_of(tx, [slack_user])[slack_user].switches
    changed = {switch.name: is_on for switch, is_on in switches.items()}
    chosen = Preferences(switches=before | changed, paused_until=paused_until)
    preferences.save(tx, slack_user, chosen.model_dump(mode="json"))


def is_muted_verdict(tx: Tx, notice: NoticeRow) -> bool:
    """Somebody who was told of a delay, or has waited long, is always told how it ended."""
    if notice.kind != PunchAccepted.kind:
        return False
    accepted = PunchAccepted.model_validate(notice.facts)
    if accepted.was_delayed or accepted.was_slow or accepted.own_time:
        return False
    return not preferences_of(tx, [notice.recipient])[notice.recipient].is_on(ACCEPTED_PUNCHES)
