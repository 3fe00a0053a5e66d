"""Measuring, predicting and drawing coats."""

from fur_mesa.patterns.measures import KINDS, Description, describe
from fur_mesa.patterns.prediction import Prediction, predict

__all__ = ["KINDS", "Description", "Prediction", "describe", "predict"]
