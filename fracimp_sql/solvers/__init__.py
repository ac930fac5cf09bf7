"""The numerical work that SQL is bad at. Arrays in, arrays out."""
