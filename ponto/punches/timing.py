"""The time limits of a punch."""

from datetime import timedelta

CALL_TIMEOUT = timedelta(seconds=10)
# Secullum stamps a live punch on arrival, which must be within 30 s of the click.
STAMPED_WITHIN = timedelta(seconds=30)
LIVE_FOR = STAMPED_WITHIN - CALL_TIMEOUT
# A little under a day, so that the last look and its DM fall within one.
ENDS_WITHIN = timedelta(hours=23)
KEPT_THROUGH_AN_OUTAGE = timedelta(days=7)
HELD_FOR = timedelta(minutes=10)  # for its owner's answer to a question
