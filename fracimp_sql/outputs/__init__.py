"""What the commands make from a stored database: scripts, files and the report."""
