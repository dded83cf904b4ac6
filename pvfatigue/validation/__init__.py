"""The papers' numbers, recomputed. One module for each source."""
