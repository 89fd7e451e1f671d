"""Follows one real punch, and says which of our assumptions about Secullum it bears out."""
