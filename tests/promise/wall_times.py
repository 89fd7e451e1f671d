"""The time that a click should have on its owner's card."""

from datetime import timedelta

SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)
_UNREADABLE = ("missing", "day_first")


def wall(moment):
    return moment.replace(tzinfo=None)


def minute_of(moment):
    return wall(moment).replace(second=0, microsecond=0)


class WallTimes:
    """Secullum's clock, in the zone in which it stamps that person's live punches.

    Where Secullum has not let that clock be known, the true time and the other zone are right too.
    """

    def __init__(self, day, person):
        self._day, self._person = day, person
        bank, own = day.secullum.zone, day.secullum.own_zone(person.record)
        self._zones = {bank, own}
        self._stamped_in = own if day.dialects[0].stamp_zone == "person" else bank

    @property
    def slack(self):
        """How closely the clock can have been read."""
        day = self._day
        to_the_minute = any(dialect.server_time == "minutes" for dialect in day.dialects)
        to_the_minute |= self._is_known_from_the_card()
        return MINUTE if to_the_minute or day.had_slow_calls else 2 * SECOND

    def on_the_card(self, click):
        return self._times(click, {self._stamped_in}, self._day.offsets)

    def allowed(self, click):
        zones = {self._stamped_in} if self._is_zone_known(click) else self._zones
        is_unread = self._is_hidden() or self._day.clock_was_out_of_reach
        return self._times(click, zones, self._day.offsets + [timedelta(0)] * is_unread)

    def on_any_clock(self, click):
        """A message may name the time on the card, or on the person's own clock."""
        return self._times(click, self._zones, [*self._day.offsets, timedelta(0)])

    def is_unknowable(self, click):
        """Secullum's clock is off and cannot be read, and no earlier punch has shown it."""
        offsets = self._day.offsets
        is_unseen = click is self._person.clicks[0] or len(set(offsets)) > 1
        return (self._is_hidden() and any(offsets) and is_unseen) or self._is_known_from_the_card()

    def _is_known_from_the_card(self):
        """A card has no seconds, so it cannot show a clock that is off by part of a minute."""
        return self._is_hidden() and any(offset % MINUTE for offset in self._day.offsets)

    def _is_hidden(self):
        return any(
            dialect.settings_reply != "plain" or dialect.server_time in _UNREADABLE
            for dialect in self._day.dialects
        )

    def _is_zone_known(self, click):
        """From `Configuracoes`, or from a live punch that the person has heard was accepted."""
        dialects = self._day.dialects
        is_misleading = any(
            dialect.settings_zone != dialect.stamp_zone or dialect.server_time.startswith("utc")
            for dialect in dialects
        )
        if not is_misleading and not self._is_hidden():
            return True
        earlier = [
            punch
            for punch in self._day.secullum.punches(self._person.record)
            if punch.arrived_at < click.at
        ]
        return click.accepted_before > sum(punch.offline for punch in earlier)

    @staticmethod
    def _times(click, zones, offsets):
        return [wall((click.at + offset).astimezone(zone)) for zone in zones for offset in offsets]
