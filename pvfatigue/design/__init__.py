"""The whole procedure, from a design to its cost."""
