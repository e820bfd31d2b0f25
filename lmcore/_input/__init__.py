"""Users' data on its way to the kernels: arrays, labels and dates."""
