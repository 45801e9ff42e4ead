"""Writes runs in other tools' formats, and reads other people's results."""
