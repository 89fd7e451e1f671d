"""A typed client of Secullum Ponto Web."""
