"""One module per command, each with the Python function that does its work."""
