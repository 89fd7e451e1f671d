"""The program: command line, settings, wiring, web server and scheduler."""
