"""The authenticator: the integration account, its tokens and the banks it can see."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from aiohttp import web

from sandbox.secullum.records import Json
from sandbox.secullum.wire import Fields

PONTO_WEB = "3"
TOKEN_SECONDS = 3600


@dataclass(frozen=True)
class BankListing:
    id: int
    name: str
    client_id: str = PONTO_WEB

    @property
    def identifier(self) -> str:
        return f"5ec011a0-0000-4000-8000-{self.id:012x}"


class Account:
    """Only `bank` has authorised the account: the others in `banks` are listed, and answer 401."""

    def __init__(self, now: Callable[[], datetime]) -> None:
        self._now = now
        self.username = "integracao@example.com"
        self.password = "senha de exemplo+&1"
        self.bank = BankListing(40417, "Aurora")
        self.banks = [BankListing(40102, "Aurora Acesso", client_id="6"), self.bank]
        self.tokens: dict[str, datetime] = {}
        """Every token ever issued, and when it expires."""

    def log_in(self, form: Fields) -> web.Response:
        given = [form.text(name) for name in ("grant_type", "username", "password", "client_id")]
        if given != ["password", self.username, self.password, PONTO_WEB]:
            error = {"error": "invalid_grant", "error_description": "Usuário ou senha inválidos."}
            return web.json_response(error, status=400)
        token = secrets.token_urlsafe(48)
        self.tokens[token] = self._now() + timedelta(seconds=TOKEN_SECONDS)
        return web.json_response(
            {
                "access_token": token,
                "token_type": "bearer",
                "expires_in": TOKEN_SECONDS,
                "refresh_token": secrets.token_hex(16),
            }
        )

    def claims(self, form: Fields) -> web.Response:
        if not self._is_valid(form.text("token")):
            return web.Response(status=401)
        return web.json_response({"email": self.username, "nome": "Integração", "revendaId": 7})

    def list_banks(self, headers: Mapping[str, str]) -> web.Response:
        if not self._bears_token(headers):
            return web.Response(status=401)
        return web.json_response([_bank_row(bank) for bank in self.banks])

    def admits(self, headers: Mapping[str, str], *, old_header: bool) -> bool:
        if old_header:
            name, expected = "secullumbancoselecionado", self.bank.identifier.replace("-", "")
        else:
            name, expected = "secullumidbancoselecionado", str(self.bank.id)
        return self._bears_token(headers) and headers.get(name) == expected

    def _bears_token(self, headers: Mapping[str, str]) -> bool:
        scheme, _, token = headers.get("Authorization", "").partition(" ")
        return scheme.lower() == "bearer" and self._is_valid(token)

    def _is_valid(self, token: str) -> bool:
        return token in self.tokens and self._now() < self.tokens[token]


def _bank_row(bank: BankListing) -> Json:
    return {
        "id": bank.id,
        "identificador": bank.identifier,
        "clienteId": bank.client_id,
        "nome": bank.name,
        "razaoSocial": f"{bank.name} Ltda",
        "documento": "",
        "dataCriacao": "2022-05-02T11:20:45.13",
        "ultimoLogin": "",
        "ipUltimoLogin": "",
        "validade": "",
        "modoTeste": False,
        "plano": 2,
        "revendaId": 7,
        "limitePessoas": 50_000,
        "quantidadeEquipamentos": 2,
        **dict.fromkeys(("tamanho", "periodoMeses", "quantidadePessoas", "servidor"), 1),
        **dict.fromkeys(("dataExclusao", "motivoExclusao", "limiteEquipamentos")),
        **dict.fromkeys(("tituloSistema", "configEspecial")),
    }
