"""The derived columns, in the sample and in each version of a household."""
