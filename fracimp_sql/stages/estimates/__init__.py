"""Estimates and their variances. They see only replicate weights and changes to imputed values."""
