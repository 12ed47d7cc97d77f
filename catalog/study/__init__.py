"""The study file's schema, with one module for each part of it."""
