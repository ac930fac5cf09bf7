"""Read the persons and what goes with them, check them, and note what is doubtful."""
