"""The life of a punch: recorded, sent once, followed to its verdict."""
