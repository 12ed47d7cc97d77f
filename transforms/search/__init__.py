"""A country's many scenarios: `space` runs them, and `solve` and `frontier` pick among them."""
