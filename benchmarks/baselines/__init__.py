"""Two other bots that take `/ponto bater`, for pontobot to be compared with."""
