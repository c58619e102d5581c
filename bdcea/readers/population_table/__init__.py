"""A population's table, as a statistics office publishes it."""
