"""Measurements behind the figures in docs/. They are run by hand, from the top of the checkout."""
