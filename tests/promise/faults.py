"""Secullum's faults by name. Each takes the stand-in, a route (None: all) and a fault's scope."""

from functools import partial

WRONG_PASSWORD = '{"error": "invalid_grant"}'


async def _cut(secullum, route, **scope):
    secullum.faults.cut(route, **scope)


async def _status(status, secullum, route, **scope):
    secullum.faults.status(status, route, **scope)


async def _html(status, secullum, route, **scope):
    secullum.faults.html(route, status=status, **scope)


async def _expired_token(secullum, _route, **_scope):
    secullum.expire_tokens()


async def _failing_login(status, body, secullum, _route, times, **_scope):
    secullum.expire_tokens()
    secullum.faults.status(status, "Token", body=body, times=times)


async def _unreachable(secullum, _route, **_scope):
    await secullum.stop_listening()


SECULLUM_FAULTS = {
    "cut before the commit": _cut,
    "cut after the commit": partial(_cut, after_commit=True),
    "503 before the commit": partial(_status, 503),
    "500 after the commit": partial(_status, 500, after_commit=True),
    "HTML 200 before the commit": partial(_html, 200),
    "HTML 200 after the commit": partial(_html, 200, after_commit=True),
    "HTML 502 after the commit": partial(_html, 502, after_commit=True),
    "HTML 404": partial(_html, 404),
    "429": partial(_status, 429),
    "429 for an hour": partial(_status, 429, headers={"Retry-After": "3600"}),
    "expired token": _expired_token,
    "login down": partial(_failing_login, 500, ""),
    "login refused": partial(_failing_login, 400, WRONG_PASSWORD),
    "unreachable": _unreachable,
}


async def heal(company):
    for stand_in in (company.secullum, company.slack):
        stand_in.faults.clear()
        await stand_in.listen_again()
