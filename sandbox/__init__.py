"""Stand-ins for the outside services, and the demo that runs between them."""
