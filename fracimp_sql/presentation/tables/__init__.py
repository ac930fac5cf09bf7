"""Stored figures as people read them: labelled, rounded, laid out and written in a format."""
