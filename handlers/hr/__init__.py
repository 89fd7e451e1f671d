"""`/ponto rh` and its tools."""
