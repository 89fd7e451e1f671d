"""Every route of the 2014 manual."""

from functools import cache

from riskmanager.patterns import (
    Base,
    Route,
    Routes,
    area,
    attributes,
    collection,
    counted,
    files,
    listing,
    plain,
    queries,
    under,
)

AUTHORIZE = "/APIIntegration/AuthorizeFeatures"
TOKEN = "/APIIntegration/Token"


@cache
def routes() -> tuple[Route, ...]:
    info = under("/info", plain("GET", "", "/me", "/me/privileges", "/me/profiles"))
    my_space = plain("GET", "/info/me/preferences") + listing("/queries", paged=False)
    erm = _objects("/ERMControl", "control_id") + _objects("/ERMRisk", "risk_id")
    users = plain("POST") + plain("PUT POST", "/{person_id}")
    custom = _objects("/{object}", "instance_id", files("/{attribute}"), counted("/snapshots"))
    return (
        *area("auth", "", plain("GET", AUTHORIZE), plain("POST", TOKEN)),
        *area("workflow", "/api", info, _workflow(), base=Base.WORKFLOW),
        *area("myspace", "/api", info, my_space),
        *area("organization", "/api/organization", _organization()),
        *area("erm", "/api/objects", erm),
        *area("risk", "/api/risk", _risk()),
        *area("compliance", "/api/compliance", queries()),
        *area("knowledge", "/api/knowledge/knowledgebases", _knowledge()),
        *area("admin", "/api/administration/users", users),
        *area("objects", "/api/objects", custom),
    )


def _workflow() -> Routes:
    event = under(
        "/{event_code}",
        plain("GET PUT"),
        plain("GET", "/privileges"),
        listing("/updates"),
        plain("GET POST DELETE", "/involved"),
        under("/attachments", plain("GET POST"), plain("GET", "/{attachment_id}")),
        under("/assets", plain("GET POST"), plain("DELETE", "/{relationship_id}")),
        under("/plans", counted(paged=False), plain("POST"), plain("PUT DELETE", "/{plan_id}")),
    )
    count = plain("GET", "/count")  # the only count of a filtered list that takes no filter
    return [
        *under("/events", listing(), count, plain("POST"), event, counted("/types", paged=False)),
        *under("/info/attributes", plain("GET", "", "/{attribute}")),
        *queries(),
    ]


def _organization() -> Routes:
    def records(path: str, key: str, *parts: Routes) -> Routes:
        return collection(path, key, files("/attributes/{attribute}"), *parts) + attributes(path)

    links = plain("POST DELETE")
    return [
        *records(
            "/assets",
            "asset_id",
            under("/businesscomponents", listing(filtered=False), links),
            plain("POST", "/components"),
        ),
        *under("/assets/components", counted(), plain("PUT", "/{asset_component_id}")),
        *records(
            "/businesscomponents",
            "business_component_id",
            under("/associations", counted("/{level}", filtered=False), links),
            plain("GET PUT", "/biadata", "/continuityrequirements"),
        ),
        *records("/perimeters", "perimeter_id", counted("/children"), under("/managers", links)),
        *counted("/perimeters/root/children"),
        *records("/people", "person_id"),
        *records(
            "/groups", "group_id", under("/members", listing(), plain("GET", "/count"), links)
        ),
        *queries(),
    ]


def _risk() -> Routes:
    scope = collection("/controlscope", "asset_component_id", item="PUT DELETE")
    questionnaire = under(
        "/questionnaires/{questionnaire_id}",
        plain("GET PUT"),
        plain("POST", "/{control_code}/attachments"),
        plain("GET DELETE", "/attachments/{file_id}"),
    )
    projects = collection("/projects", "project_code", scope, item="GET PUT DELETE")
    return projects + questionnaire + queries()


def _knowledge() -> Routes:
    controls = under("/controls", listing(), plain("GET", "/{control_id}"))
    return counted() + under("/{kb_id}", plain("GET"), controls)


def _objects(kind: str, key: str, *parts: Routes) -> Routes:
    return collection(kind, key, *parts, item="GET PUT DELETE") + attributes(kind)
