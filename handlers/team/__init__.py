"""What managers and HR see."""
