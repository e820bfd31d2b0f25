"""The null distribution of the fixed-b t statistic under fractional Gaussian noise."""
