"""Inference on the mean: its estimates, variances and tests."""
