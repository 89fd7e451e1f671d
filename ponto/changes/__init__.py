"""Changes made in Secullum, and who must hear of them."""
