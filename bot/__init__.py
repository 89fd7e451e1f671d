"""The program: command line, settings, wiring, web server and scheduler."""

__version__ = "0.2.0"
