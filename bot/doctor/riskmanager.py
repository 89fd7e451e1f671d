"""The doctor's check of Risk Manager. It is skipped where that is not set up."""

from collections.abc import AsyncIterator

from bot.doctor.findings import Diagnosis, Variables, fault, ok, warning
from bot.riskmanager_settings import RiskManagerSettings
from bot.settings import load

_COUNTS = {"events": "/api/events/count", "people": "/api/organization/people/count"}


async def check_riskmanager(variables: Variables) -> AsyncIterator[Diagnosis]:
    settings = load(RiskManagerSettings, variables)
    if not settings.riskmanager_url:
        return
    # Imported late: `pontobot run` loads this module too.
    from bot.riskmanager_faults import explain
    from riskmanager import (
        Base,
        ForbiddenError,
        NotFoundError,
        OutcomeUnknownError,
        RiskManagerError,
    )

    async with settings.client() as client:
        session = client.as_application()
        try:
            yield ok(f"signed in; the application acts as {(await session.me()).login}")
            await session.call("GET", "/api/info", base=Base.WORKFLOW)
            yield ok("the workflow service answers")
            for records, path in _COUNTS.items():
                try:
                    yield ok(f"{records} can be read ({await session.call('GET', path)})")
                except ForbiddenError as error:
                    yield warning(f"{records} cannot be read. {explain(error)}")
        except (NotFoundError, OutcomeUnknownError) as error:
            yield fault(f"{error}. Check RISKMANAGER_URL and RISKMANAGER_WORKFLOW_URL")
        except RiskManagerError as error:
            yield fault(explain(error))
