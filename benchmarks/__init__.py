"""Measurements of the real bot between the stand-ins. See docs/performance.md."""
