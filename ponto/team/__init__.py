"""Managers and HR: who answers to whom, the team's day and the month's closing."""
