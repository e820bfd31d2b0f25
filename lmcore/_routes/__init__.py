"""From a call to its plan, and the routes by which a plan runs: one series, a batch, a panel."""
