"""Encryption of single values at rest."""

import base64
from functools import lru_cache

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from store.core.errors import WrongKeyError

_A_NUMBER = 120  # the longest token of a CPF, a PIS or a CNPJ
_REMEMBERED = 65_536  # about 20 MB, and enough for 20,000 people


class Cipher:
    """Encrypts with `key`; decrypts with it or, during a rotation, with `old_key`."""

    def __init__(self, key: str, old_key: str | None = None) -> None:
        self.is_rotating = bool(old_key)
        self._fernet = MultiFernet([_derive(secret) for secret in (key, old_key) if secret])
        # People's numbers are read again at each click, and at each look at the whole company.
        self._recall = lru_cache(_REMEMBERED)(self._decrypt)

    def encrypt(self, text: str) -> str:
        return self._fernet.encrypt(text.encode()).decode()

    def decrypt(self, token: str) -> str:
        return self._recall(token) if len(token) <= _A_NUMBER else self._decrypt(token)

    def _decrypt(self, token: str) -> str:
        try:
            return self._fernet.decrypt(token).decode()
        except InvalidToken:
            raise WrongKeyError("the stored data was encrypted with another key") from None


def _derive(secret: str) -> Fernet:
    key = HKDF(SHA256(), length=32, salt=None, info=b"pontobot store").derive(secret.encode())
    return Fernet(base64.urlsafe_b64encode(key))
