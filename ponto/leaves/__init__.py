"""Leave, whoever asks for it, files it or types it into Secullum."""
