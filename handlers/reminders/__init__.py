"""The messages that the bot sends unasked about a person's working day."""
