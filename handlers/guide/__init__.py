"""Answers that belong to no other subject: help, what is not ours, and facts about oneself."""
