"""Turns a failed call to Risk Manager into one line that says what to fix."""

import riskmanager

_ADDRESSES = "RISKMANAGER_URL and RISKMANAGER_WORKFLOW_URL"


def explain(error: riskmanager.RiskManagerError) -> str:
    match error:
        case riskmanager.CredentialsError():
            return (
                f"{error}. Check RISKMANAGER_CLIENT_ID and RISKMANAGER_CLIENT_SECRET, and that the "
                "application's registration allows anonymous access (client credentials)"
            )
        case riskmanager.TokenRefusedError():
            return f"{error}, though it was new. Check that {_ADDRESSES} are of one installation"
        case riskmanager.ForbiddenError():
            return f"{error}. Check the features and the user in the application's registration"
        case riskmanager.RefusedError(code="InvalidApiCall"):
            return f"{error}. It has nothing at that address: check {_ADDRESSES}"
        case riskmanager.RefusedError() if error.reason not in str(error):
            return f"{error}: {error.reason}"
        case riskmanager.NotSentError():
            return f"{error}. Check the network, {_ADDRESSES}"
    return str(error)
