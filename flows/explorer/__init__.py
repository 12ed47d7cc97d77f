"""`whopays explore`: a `session` holds a study in memory, and the `server` shows it on loopback."""
