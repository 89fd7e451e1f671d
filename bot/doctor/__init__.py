"""Checks the settings and each outside part, changing nothing, and says how to mend each fault."""
