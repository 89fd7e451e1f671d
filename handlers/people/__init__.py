"""Links between Slack accounts and employees, and news of the directory."""
