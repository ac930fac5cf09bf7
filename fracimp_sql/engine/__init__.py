"""Rendering SQL, running it, and keeping the database file safe."""
