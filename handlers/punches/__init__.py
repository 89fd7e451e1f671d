"""Punching in Slack."""
