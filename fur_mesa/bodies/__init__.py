"""Whole animals: the same rule, on the curved skin of a body."""
