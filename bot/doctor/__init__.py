"""Checks the settings and each outside part, changing nothing, and says how to mend each fault."""

from bot.doctor.findings import Diagnosis, Variables, Verdict, fault, findings_of, ok, warning

__all__ = ["Diagnosis", "Variables", "Verdict", "fault", "findings_of", "ok", "warning"]
