"""Simulators that fit forecasting models."""
