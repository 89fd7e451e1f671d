"""Risk Manager: each person's own events, and the bridge from the time clock."""
