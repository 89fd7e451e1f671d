"""What the Home tab shows, and when it is drawn again."""
