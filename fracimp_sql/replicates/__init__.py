"""Form the replicates, or make sense of supplied ones."""
