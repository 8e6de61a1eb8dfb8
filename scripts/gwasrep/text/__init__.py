"""Delimited text in any compression, encoding and dialect. Every input file is read through here."""
