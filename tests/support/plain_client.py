import ssl

import httpx


class PlainClient(httpx.AsyncClient):
    """For plain HTTP on loopback. It trusts no authority, as loading them outlasts most tests."""

    def __init__(self, **options):
        super().__init__(verify=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), trust_env=False, **options)
