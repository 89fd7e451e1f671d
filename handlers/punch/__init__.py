"""Punching, and hearing what became of a punch."""
