"""Comparisons of forecasts."""
