"""What `init` makes of an unknown file: its design, and what is imputed or should be."""
