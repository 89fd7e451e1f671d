"""The request that `pontobot pilot` leaves for the running bot to deliver."""

from typing import ClassVar

from ponto.core.notices import Notice


class PilotAsked(Notice):
    kind: ClassVar[str] = "pilot.asked"
    urgent: ClassVar[bool] = True
