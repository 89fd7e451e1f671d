"""The highest rate of punches that one process sustains."""

from pathlib import Path
from tempfile import mkdtemp

from benchmarks.company import Bot, company_of
from benchmarks.findings import Finding, milliseconds
from benchmarks.rush import rush

_RATES = (150, 200, 250, 300, 350, 400)  # 64 calls at a time, of 150 ms, cannot pass 426 a second
_SECONDS = 20
_SLOWEST_P99 = 1.0  # seconds; a rate that is 5% too high exceeds it


async def measure_ceiling(folder: Path, core: int | None) -> list[Finding]:
    """Verdicts come due after a second, so that they and their DMs compete throughout."""
    findings, highest = [], 0
    for rate in _RATES:
        async with (
            company_of(rate * _SECONDS, Path(mkdtemp(dir=folder))) as company,
            company.served_by(
                Bot.PONTOBOT, core, PONTO_POLL_SECONDS="1", PONTO_REMINDERS="false"
            ) as bot,
        ):
            made = await rush(company, bot, _SECONDS)
            dms = company.stage.slack.methods_called["chat.postMessage"] / _SECONDS
        outcome = (
            f"p99 {milliseconds(made.p99)}, {made.late_acks} late acks, {dms:.0f} DMs a second"
        )
        findings.append(Finding(f"{rate} a second", outcome))
        if made.p99 > _SLOWEST_P99 or made.late_acks or made.lost or made.doubled:
            break
        highest = rate
    return [*findings, Finding("Highest rate sustained", f"{highest or 'under 150'} a second")]
