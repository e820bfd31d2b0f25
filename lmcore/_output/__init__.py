"""What results share, and tables."""
