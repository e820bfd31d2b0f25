"""Several series at once: their memory, and fractional cointegration."""
