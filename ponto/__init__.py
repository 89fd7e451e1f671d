"""Rules and use cases. Nothing here knows Slack's API."""
