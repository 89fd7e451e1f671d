"""Reminders of missing punches, warnings about working time, and the weekly summary."""
