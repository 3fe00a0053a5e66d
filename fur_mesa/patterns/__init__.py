"""Measuring and drawing coats."""

from fur_mesa.patterns.measures import KINDS, Description, describe

__all__ = ["KINDS", "Description", "describe"]
