"""Estimators of the memory parameter."""
