"""InclusaoPonto: recording a punch, and learning what became of it."""

from base64 import b64encode
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from secullum.fields import Model, Timestamp, each
from secullum.people import Person, by_cpf_or_pis, lookup, numbers, rows_by_cpf_or_pis
from secullum.session import Routes


class PunchStatus(IntEnum):
    PENDING = 0
    ACCEPTED = 1
    REJECTED = 2


class Camera(IntEnum):
    ANY = 0
    FRONT = 1
    BACK = 2


def _known(value: Any) -> int:
    """An enumeration's value. Both run from 0 to 2, and 0 is the safe reading of anything else."""
    return int(value) if str(value).strip() in ("1", "2") else 0


@dataclass(frozen=True, slots=True, repr=False)
class Location:
    """Degrees, and the accuracy in metres."""

    latitude: float
    longitude: float
    accuracy: float


def _status(value: Any) -> int:
    """Parse a status. The manual gives numbers, but a server may spell them out."""
    words = {"aceit": 1, "aprovad": 1, "rejeitad": 2, "recusad": 2}
    text = str(value).strip().lower()
    return next((it for word, it in words.items() if text.startswith(word)), _known(value))


class PunchSettings(Model):
    server_time: Timestamp = Field(alias="DataHoraServidor")
    requires_photo: bool = Field(False, alias="ExigirCapturaFotoPonto")
    camera: Annotated[Camera, BeforeValidator(_known)] = Field(
        Camera.ANY, alias="TipoCameraCapturaFotoPonto"
    )
    automatic_justification: bool = Field(False, alias="JustificativaAutomatica")
    on_leave: bool = Field(False, alias="FuncionarioAfastado")


class PunchEntry(Model):
    at: Timestamp = Field(alias="DataHora")
    status: Annotated[PunchStatus, BeforeValidator(_status)] = Field(
        PunchStatus.PENDING, alias="Status"
    )
    reason: str | None = Field(None, alias="MotivoRejeicao", repr=False)


class PunchRoutes(Routes):
    async def punch_settings(self, person: Person) -> PunchSettings:
        """Secullum's clock, and what the company demands with this person's punches."""
        async with self._session.call("InclusaoPonto/Configuracoes") as call:
            return await by_cpf_or_pis(
                person,
                lambda who: call.read(PunchSettings.model_validate, *lookup(call.route, who)),
            )

    async def punch(
        self,
        person: Person,
        *,
        offline_at: datetime | None = None,
        justification: str | None = None,
        location: Location | None = None,
        photo: bytes | None = None,
        device: str | None = None,
    ) -> None:
        """Queues a punch, stamped by Secullum unless `offline_at` gives the time on its clock.

        A repeat makes a second punch: after `OutcomeUnknownError` or `DeniedWriteError`, look in
        `punch_entries`.
        """
        body: dict[str, object] = {}
        if offline_at:
            wall_time = offline_at.replace(tzinfo=None).isoformat(timespec="seconds")
            body |= {"MarcacaoOffline": True, "DataHora": wall_time}
        if location:
            body["Latitude"], body["Longitude"] = location.latitude, location.longitude
            body["Precisao"] = location.accuracy
        if justification:
            body["Justificativa"] = justification
        if photo:
            body["Foto"] = b64encode(photo).decode()
        if device:
            body["IdentificacaoDispositivo"] = device
        lane = self._session.lanes.punches
        async with self._session.call("InclusaoPonto/Incluir", lane=lane) as call:
            call.is_repeatable = False
            await by_cpf_or_pis(
                person, lambda who: call.write("POST", body=numbers(who, "Cpf", "Pis") | body)
            )

    async def punch_entries(self, person: Person) -> list[PunchEntry]:
        """The person's last ten punches with their verdicts, oldest first."""
        async with self._session.call("InclusaoPonto/Pendencias") as call:
            entries = await rows_by_cpf_or_pis(
                person,
                lambda who: call.read(each(PunchEntry.model_validate), *lookup(call.route, who)),
            )
        return sorted(entries, key=lambda entry: entry.at.replace(tzinfo=None))
