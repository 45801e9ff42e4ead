"""Draws a run as a GIF: `snapshots` records the network, and `film` draws it."""
