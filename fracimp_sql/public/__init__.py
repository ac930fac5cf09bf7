"""Recognise public files, and write the study that their preset gives for them."""
