"""Invented CPF, PIS and CNPJ numbers, with valid check digits."""

from collections.abc import Iterable


def digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def masked_cpf(cpf: str) -> str:
    return f"{cpf[:3]}.{cpf[3:6]}.{cpf[6:9]}-{cpf[9:]}" if cpf else ""


def invent_cpf(serial: int) -> str:
    """A different CPF for each serial number. Some begin with a zero, as real ones do."""
    return _complete_cpf(f"{(serial * 370_248_451 + 52_817) % 10**9:09d}")


def invent_pis(serial: int) -> str:
    base = f"1{(serial * 611_953_387 + 90_431) % 10**9:09d}"
    return base + _check_digit(base, (3, 2, 9, 8, 7, 6, 5, 4, 3, 2))


def invent_cnpj(serial: int) -> str:
    base = f"{(serial * 73_856_093 + 19_349) % 10**8:08d}0001"
    weights = (6, 5, 4, 3, 2, 9, 8, 7, 6, 5, 4, 3, 2)
    base += _check_digit(base, weights[1:])
    base += _check_digit(base, weights)
    return f"{base[:2]}.{base[2:5]}.{base[5:8]}/{base[8:12]}-{base[12:]}"


def is_cpf(number: str) -> bool:
    return len(number) == 11 and number == _complete_cpf(number[:9])


def _complete_cpf(base: str) -> str:
    base += _check_digit(base, range(10, 1, -1))
    return base + _check_digit(base, range(11, 1, -1))


def _check_digit(base: str, weights: Iterable[int]) -> str:
    rest = sum(int(digit) * weight for digit, weight in zip(base, weights, strict=True)) % 11
    return str(0 if rest < 2 else 11 - rest)
