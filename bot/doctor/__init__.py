"""Checks the settings and each outside part, changing nothing, and says how to mend each fault."""

from bot.doctor.findings import Finding, Variables, Verdict, fault, findings_of, ok, warning

__all__ = ["Finding", "Variables", "Verdict", "fault", "findings_of", "ok", "warning"]
