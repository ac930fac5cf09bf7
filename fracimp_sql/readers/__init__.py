"""The one way in for every input table."""
