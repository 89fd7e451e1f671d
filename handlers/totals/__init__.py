"""`/ponto totais` and `/ponto saldo`."""
