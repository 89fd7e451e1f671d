"""The position and photo that some companies demand with a punch."""

from pydantic import BaseModel, ConfigDict, Field

from ponto.core.errors import UserError
from ponto.core.policy import Demand

LARGEST_PHOTO = 5 * 1024 * 1024


class Position(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, hide_input_in_errors=True)
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    accuracy: float = Field(ge=0)


class Evidence(BaseModel):
    model_config = ConfigDict(
        ser_json_bytes="base64", val_json_bytes="base64", hide_input_in_errors=True
    )
    position: Position | None = Field(None, repr=False)
    photo: bytes | None = Field(None, repr=False)

    @property
    def meets(self) -> frozenset[Demand]:
        given = {Demand.LOCATION: self.position, Demand.PHOTO: self.photo}
        return frozenset(demand for demand, value in given.items() if value)


class EvidenceRequiredError(UserError):
    """Nothing was recorded: Slack cannot supply what the company demands."""

    def __init__(self, demands: frozenset[Demand]) -> None:
        self.demands = demands
