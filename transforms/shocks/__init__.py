"""The shocks that a scenario can have, each in one module with its settings, method and wording.

`shock` says what such a module gives. pyproject.toml lists ours as entry points, which is also how
another package adds its own. Validating a study imports them, so they import nothing slow.
"""
