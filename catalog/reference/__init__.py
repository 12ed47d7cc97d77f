"""Reference data: classifications, dated tax figures and published parameters."""
