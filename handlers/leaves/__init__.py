"""Asking for leave, and HR's tools for it."""
