"""The measures behind `lmcore.realized`."""
