"""What every subject is built on: the context, jobs, workers and notices."""
