"""The working day: reading it from Secullum, for one person or for many."""
