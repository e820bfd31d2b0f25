"""The timings themselves, which pytest runs."""
