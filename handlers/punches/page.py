"""The page that takes a punch's position and photo."""

from aiohttp import web
from pydantic import Field, ValidationError

from handlers import pages
from handlers.kit.text import Languages, Text, Translator
from handlers.punches.views import demanded
from ponto.core.errors import UserError
from ponto.punches.evidence import LARGEST_PHOTO, Evidence, EvidenceRequiredError
from ponto.punches.evidence_links import PAGE, EvidenceLinks, Invitation, LinkSpentError
from ponto.punches.recording import LONGEST_JUSTIFICATION
from store.core.errors import StoreError
from store.punches.punches import HELD, Punch

_LARGEST_BODY = LARGEST_PHOTO * 4 // 3 + 10_000  # base64, and room for the rest
_IMAGE_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG")


class _Submission(Evidence):
    justification: str | None = Field(None, max_length=LONGEST_JUSTIFICATION, repr=False)


class EvidencePage:
    def __init__(self, links: EvidenceLinks, languages: Languages) -> None:
        self._links = links
        self._languages = languages

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get(f"/{PAGE}.js", self._script),
            web.get(f"/{PAGE}/{{token}}", self._show),
            web.post(f"/{PAGE}/{{token}}", self._submit),
        ]

    async def _script(self, _request: web.Request) -> web.Response:
        return web.Response(text=pages.asset("punch.js"), content_type="text/javascript")

    async def _show(self, request: web.Request) -> web.Response:
        t = pages.browser_language(self._languages, request)
        try:
            invitation = await self._links.open(request.match_info["token"])
        except LinkSpentError as error:
            return pages.message_page(t, t("Time clock"), _spent(t, error.punch), status=410)
        except StoreError:
            return pages.message_page(t, t("Time clock"), _no_answer(t), status=503)
        t = self._languages.of(invitation.actor.locale)
        return pages.page(t, t("Punch now"), _form(t, invitation))

    async def _submit(self, request: web.Request) -> web.Response:
        t = pages.browser_language(self._languages, request)
        token = request.match_info["token"]
        try:
            t = self._languages.of((await self._links.open(token)).actor.locale)
            given = await _read(request)
            evidence = Evidence(position=given.position, photo=given.photo)
            justification = (given.justification or "").strip() or None
            punch = await self._links.complete(token, evidence, justification)
        except LinkSpentError as error:
            return _answer(410, _spent(t, error.punch), final=True)
        except web.HTTPRequestEntityTooLarge:
            return _answer(413, t("The photo is over 5 MB. Nothing was recorded."))
        except EvidenceRequiredError as error:
            what = demanded(t, error.demands)
            return _answer(400, t("This punch needs {what}. Nothing was recorded.", what=what))
        except (ValidationError, web.HTTPUnsupportedMediaType):
            return _answer(400, t("The location or the photo is unreadable. Nothing was recorded."))
        except UserError:
            return _answer(403, _spent(t, None), final=True)
        except StoreError:
            return _answer(503, _no_answer(t))
        return _recorded(t, punch)


async def _read(request: web.Request) -> _Submission:
    if (request.content_length or 0) > _LARGEST_BODY:
        raise web.HTTPRequestEntityTooLarge(_LARGEST_BODY, request.content_length or 0)
    given = _Submission.model_validate_json(
        await request.clone(client_max_size=_LARGEST_BODY).read()
    )
    if given.photo and len(given.photo) > LARGEST_PHOTO:
        raise web.HTTPRequestEntityTooLarge(LARGEST_PHOTO, len(given.photo))
    if given.photo and not given.photo.startswith(_IMAGE_SIGNATURES):
        raise web.HTTPUnsupportedMediaType
    return given


def _form(t: Translator, invitation: Invitation) -> str:
    return pages.fill(
        "punch.html",
        title=t("Punch now"),
        demands=" ".join(sorted(invitation.demands)),
        intro=t(
            "{name}, your company asks for {what} with a punch. The time is taken when you finish.",
            name=invitation.actor.linked.name if invitation.actor.linked else "",
            what=demanded(t, invitation.demands),
        ),
        justification=t("Justification"),
        longest=str(LONGEST_JUSTIFICATION),
        submit=t("Punch now"),
        privacy=t("It goes to Secullum only, and is deleted here once Secullum has it."),
        working=t("Sending…"),
        no_location=t(
            "I could not get your location, so nothing was recorded. "
            "Allow it in the browser's settings for this site, and try again."
        ),
        no_camera=t(
            "I could not use the camera, so nothing was recorded. "
            "Allow it in the browser's settings for this site, and try again."
        ),
        no_answer=_no_answer(t),
    )


def _recorded(t: Translator, punch: Punch) -> web.Response:
    when = t.moment(punch.stamp)
    if punch.state in HELD:
        held = t("Your punch at {when} is not recorded yet: answer my DM in Slack.", when=when)
        return _answer(202, held, final=True)
    saved = t(
        "Your punch at {when} is saved and on its way to Secullum. See the result in Slack.",
        when=when,
    )
    return _answer(200, saved, final=True)


def _spent(t: Translator, punch: Punch | None) -> Text:
    if punch is None:
        return t("This link is no longer valid. Nothing was recorded: punch again in Slack.")
    return t("This link was already used, for your punch at {when}.", when=t.moment(punch.stamp))


def _no_answer(t: Translator) -> Text:
    return t("The server did not answer. Try again: this link cannot make two punches.")


def _answer(status: int, message: Text, *, final: bool = False) -> web.Response:
    body = {"message": message.plain, "recorded": status == 200, "final": final}
    return web.json_response(body, status=status)
