"""A typed client of Módulo Risk Manager."""
