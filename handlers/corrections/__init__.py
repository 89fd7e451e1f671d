"""`/ponto corrigir` and `/ponto cartão`."""
