"""Mending a time card: what employees ask for, and what HR does."""
