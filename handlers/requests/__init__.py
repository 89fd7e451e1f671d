"""Requests in Slack: the forms, the approver's message and the outcome."""
