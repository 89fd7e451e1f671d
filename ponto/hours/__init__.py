"""A person's days, as their time card and the bot's own punches tell them."""
