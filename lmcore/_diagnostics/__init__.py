"""Tests for long memory, for spurious long memory, and for what imitates it."""
