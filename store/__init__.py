"""Tables, queries, migrations and encryption."""
