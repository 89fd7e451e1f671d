"""The database itself, and the queues that every subject uses."""
