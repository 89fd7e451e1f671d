"""Secullum's official totals within its quota, and estimates until they can be had."""
