"""Rubin's rules, for a file with several implicates. docs/methods/multiple.md"""

from collections.abc import Iterator

from fracimp_sql.estimates.method import Method


class Multiple(Method):
    name = "multiple"
    about = (
        "Each missing answer was filled in several times. Every figure is worked out in each completed file, and how "
        "much those differ is added to the sampling variance."
    )
    limit = "It holds as far as the imputation model took in the design and the columns that are being analysed."

    def faults(self) -> Iterator[str]:
        if not (self.study.imputation and self.study.imputation.is_multiple):
            yield "'multiple' needs [imputation] `implicate`, `implicate_files` or `implicates`"
