"""Null distributions of the tests of the mean."""
