"""One rule for reaching Slack, Secullum and Risk Manager: which proxy, and whom to trust."""

import errno
import functools
import ipaddress
import os
import re
import socket
import ssl
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import truststore

VARIABLES = ("HTTPS_PROXY", "HTTP_PROXY", "ALL_PROXY", "NO_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR")


class NetworkSettingError(ValueError):
    """One line that names the variable. It never quotes a proxy, which may hold a password."""


def proxy_for(url: str) -> str | None:
    """HTTPS_PROXY or HTTP_PROXY by the address's scheme, else ALL_PROXY, unless NO_PROXY has it."""
    target, proxies = urlsplit(url), getproxies()
    scheme = {"wss": "https", "ws": "http"}.get(target.scheme, target.scheme)
    kind = scheme if proxies.get(scheme) else "all"
    proxy = proxies.get(kind, "").strip()
    if not proxy or proxy_bypass(target.netloc.rpartition("@")[2]):
        return None
    if _is_in_a_range(target.hostname or "", proxies.get("no", "")):
        return None
    return _usable(proxy if "://" in proxy else f"http://{proxy}", f"{kind.upper()}_PROXY")


def _is_in_a_range(host: str, exceptions: str) -> bool:
    """The standard library matches names only, and NO_PROXY often holds `10.0.0.0/8`."""

    def holds(entry: str) -> bool:
        try:
            return ipaddress.ip_address(host) in ipaddress.ip_network(entry.strip(), strict=False)
        except ValueError:
            return False

    return any(map(holds, exceptions.split(",")))


def _usable(proxy: str, variable: str) -> str:
    try:
        parts = urlsplit(proxy)
        is_whole = bool(parts.hostname) and parts.port != 0
        # A bare # or / in a password ends the address early, and the user is taken for the host.
        is_whole &= "@" not in parts.path + parts.query + parts.fragment
    except ValueError:
        is_whole = False
    if not is_whole:
        raise NetworkSettingError(
            f"{variable} must look like http://proxy.example.com:3128. "
            "In a password, write # as %23, / as %2F and ? as %3F"
        )
    if parts.scheme not in ("http", "https"):
        raise NetworkSettingError(
            f"{variable} is a {parts.scheme} proxy, and only HTTP proxies are supported. "
            "Set HTTPS_PROXY to one, or NO_PROXY=* to go direct"
        )
    return proxy


def tls_context() -> ssl.SSLContext:
    """Trusts SSL_CERT_FILE and SSL_CERT_DIR if either is set, and else the system's store."""
    return _context(*(os.environ.get(name) or None for name in ("SSL_CERT_FILE", "SSL_CERT_DIR")))


@functools.cache
def _context(file: str | None, folder: str | None) -> ssl.SSLContext:
    if folder and not any(Path(it).is_dir() for it in folder.split(os.pathsep)):
        raise NetworkSettingError(f"SSL_CERT_DIR: the folder {folder} does not exist")
    if file or folder:
        try:
            return ssl.create_default_context(cafile=file, capath=folder)
        except OSError as error:
            cause = "no certificate in PEM form" if isinstance(error, ssl.SSLError) else None
            raise NetworkSettingError(f"SSL_CERT_FILE: {file}: {cause or error.strerror}") from None
    if sys.platform == "linux" and ssl.get_default_verify_paths().cafile:
        # This is the store that truststore would use, and would parse again for each connection.
        return ssl.create_default_context()
    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def cause_of(error: BaseException, url: str) -> str:
    """Why a connection failed, in words that are safe to log: a library's may quote the request."""
    cause = next(filter(None, map(_named, _chain(error))), type(error).__name__)
    proxy = proxy_for(url)
    return f"{cause}, through the proxy {urlsplit(proxy).hostname}" if proxy else cause


def _named(error: BaseException) -> str | None:
    match error:
        case ssl.SSLCertVerificationError() if reason := getattr(error, "verify_message", None):
            return (
                f"its certificate is not trusted: {reason}; if the company has its own authority, "
                "add it to the system's store or to SSL_CERT_FILE"
            )
        case socket.gaierror():
            return "the host's name was not found"
        case ConnectionRefusedError():
            return "the connection was refused"
        case ssl.SSLError() if reason := getattr(error, "reason", None):
            return f"TLS failed: {reason}"
        case OSError(errno=errno.ENETUNREACH | errno.EHOSTUNREACH):
            return "the network has no route to it; it may need HTTPS_PROXY"
    return _refused_by_proxy(error)


def _refused_by_proxy(error: BaseException) -> str | None:
    """Each library has a class of its own, whose text starts with the proxy's status."""
    status = re.match(r"\d{3}\b", str(error)) if "Proxy" in type(error).__name__ else None
    if status and status[0] == "407":
        return "the proxy wants another user or password (407)"
    return f"the proxy would not connect to it ({status[0]})" if status else None


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        if isinstance(error, BaseExceptionGroup):  # one for each of the host's addresses
            error = error.exceptions[0]
        else:
            error = error.__cause__ or error.__context__
