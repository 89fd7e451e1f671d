"""Who is who: the directory, links, and the person behind a click."""
