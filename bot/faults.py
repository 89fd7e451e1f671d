"""Turns a start-up error into one line that names the setting and how to fix it."""

import secullum
from bot.settings import SettingsError
from outbound import NetworkSettingError
from ponto.core.installation import OtherInstallationError
from store.core.errors import BackupError, StoreError, WrongKeyError

SETUP_FAULTS = (
    SettingsError,
    NetworkSettingError,
    StoreError,
    secullum.SecullumError,
    OtherInstallationError,
)


def describe_fault(error: Exception) -> str:
    match error:
        case WrongKeyError():
            return (
                "PONTO_SECRET_KEY is not the key of this database, and nothing was changed. "
                "To rotate it, put the previous key in PONTO_OLD_SECRET_KEY"
            )
        case BackupError():
            return f"Nothing was changed: {error}"
        case StoreError():
            return f"DATABASE_URL: {error}"
        case secullum.CredentialsError():
            return "SECULLUM_USERNAME or SECULLUM_PASSWORD was refused by Secullum"
        case secullum.BankError():
            return f"SECULLUM_BANK: {error}"
        case secullum.MissingRouteError():
            return (
                f"{error}. Check SECULLUM_API_URL, which ends in /IntegracaoExterna, "
                "and SECULLUM_AUTH_URL"
            )
        case secullum.SetupError():
            return (
                f"SECULLUM_USERNAME has no access to SECULLUM_BANK ({error}). In Secullum, turn on "
                "Manutenção > Integração com Sistemas, and give the account LGPD authorisation"
            )
        case secullum.SecullumError():
            return f"{error}. Check SECULLUM_AUTH_URL, SECULLUM_API_URL and the network"
    return str(error)
