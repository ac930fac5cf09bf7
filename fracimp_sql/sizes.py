"""The sizes at which work is divided, or done another way. None of them changes a result."""

# The most rows that a working table should have, where the work can be divided.
WORKING_ROWS = 2_000_000
# The most items or estimates in one statement, beyond which DuckDB spends longer planning than it saves.
PIECES = 32
# Heavy work on a file of more bytes is done on a copy, since a transaction frees no working table until it ends.
LARGE_FILE = 200 * 2**20
# Up to this many distances, comparing each request with its whole pool is quicker than more rounds of the search.
FEW_COMPARISONS = 20_000
# Areas are raked in batches of about this many weights: enough to keep a thread busy, and few enough for the cache.
RAKED_WEIGHTS = 250_000
# An area's replicates are calibrated in groups of about this many numbers.
CALIBRATED_NUMBERS = 2_000_000
# With more pairs of members than this in large households, their versions are made for each question, and not stored.
STORED_PAIRS = 2_000_000
# DuckDB binds an aggregate in time that goes with implicates × replicates². Beyond this, their weights travel as lists.
BOUND_FIELDS = 30_000
# A regression's categories are grouped together, in one pass, if they have at most this many combinations.
JOINT_LEVELS = 500
