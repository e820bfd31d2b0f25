"""Access to the C interface."""
