"""What every feature is built from: texts, blocks, routing and calls to Slack."""
