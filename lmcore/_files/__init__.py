"""Read columns from users' files."""
