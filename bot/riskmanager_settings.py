"""Risk Manager's settings. Reading them does not import its client."""

from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, SecretStr, model_validator

from bot.settings import SettingsError, SettingsGroup, WebAddress

if TYPE_CHECKING:
    from riskmanager import RiskManager


class RiskManagerSettings(SettingsGroup):
    riskmanager_url: WebAddress | None = None
    riskmanager_workflow_url: WebAddress | None = None
    riskmanager_client_id: str | None = None
    riskmanager_client_secret: SecretStr | None = None

    @model_validator(mode="after")
    def _has_credentials(self) -> Self:
        credentials = {
            "RISKMANAGER_CLIENT_ID": self.riskmanager_client_id,
            "RISKMANAGER_CLIENT_SECRET": self.riskmanager_client_secret,
        }
        missing = [name for name, value in credentials.items() if not value]
        if self.riskmanager_url and missing:
            raise ValueError(f"{' and '.join(missing)} must be set along with RISKMANAGER_URL")
        return self

    def client(self, **options: Any) -> "RiskManager":
        if not (
            self.riskmanager_url and self.riskmanager_client_id and self.riskmanager_client_secret
        ):
            raise SettingsError("RISKMANAGER_URL is not set")
        from riskmanager import RiskManager

        return RiskManager(
            self.riskmanager_url,
            client_id=self.riskmanager_client_id,
            client_secret=self.riskmanager_client_secret.get_secret_value(),
            workflow_url=self.riskmanager_workflow_url,
            **options,
        )


class RiskFeatureSettings(SettingsGroup):
    riskmanager_deadline_hours: int = Field(24, ge=1, le=720)
    riskmanager_offboarding: bool = False
    riskmanager_compliance: bool = False
    riskmanager_compliance_breaches: int = Field(3, ge=2, le=100_000)
