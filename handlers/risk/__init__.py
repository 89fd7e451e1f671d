"""`/risco`, its connection pages, and the messages of the bridge."""
