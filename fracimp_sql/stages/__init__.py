"""One thin module per stage. Each orders the templates of its folder in sql/."""
