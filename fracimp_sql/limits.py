"""Sizes beyond which a study is refused. docs/inputs.md lists them."""

REPLICATES = 2_000
ITEMS = 500
DONORS = 20
COEFFICIENTS = 100
BY_COLUMNS_CROSSED = 6
BOOTSTRAP_DRAWS = 50_000_000
DOMAINS = 200_000
UNPACKED_BYTES = 64 * 2**30
