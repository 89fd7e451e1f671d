"""What every feature is built from: texts, blocks, routing and the way out to Slack."""
