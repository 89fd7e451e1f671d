"""A small Slack-like web client of the Slack stand-in, for the demo."""

from sandbox.page.server import DemoPage

__all__ = ["DemoPage"]
