"""A user's templated SQL, and the functions that it can call."""
