"""Find the respondent nearest to a person: a recipient's donors, or a donor's stand-in."""
