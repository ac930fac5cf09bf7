"""Sizes beyond which a study is refused. docs/inputs.md lists them."""

REPLICATES = 2_000
ITEMS = 500
DONORS = 20
DOMAINS = 200_000
UNPACKED_BYTES = 64 * 2**30
