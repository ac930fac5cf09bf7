"""What is done with a finished database."""
