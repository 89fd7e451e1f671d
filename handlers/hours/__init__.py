"""The day so far, the hours of a period, and their export."""
