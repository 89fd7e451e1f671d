"""`pontobot setup`: asks for each setting, checks it at once, and keeps it in `.env`."""
