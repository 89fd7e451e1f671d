"""Requests that somebody must approve before the bot writes them."""
