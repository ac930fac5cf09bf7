"""Adjust the weights in the full sample and in every replicate."""
