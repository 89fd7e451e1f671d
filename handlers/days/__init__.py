"""Today, the hours and their export."""
