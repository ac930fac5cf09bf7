"""Repeated samples from a known population."""
