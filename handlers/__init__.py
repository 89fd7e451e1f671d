"""The Slack side: parse a request, call a use case, render the result."""
