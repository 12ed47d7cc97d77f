"""The store that keeps what stages make, and the user's own cache."""
