"""The stages, with one module for each subject.

Each stage is a function from `Notes` and typed arguments to a dataclass of tables. Beside it stands
the `plan_` function that adds it to a study's graph. `flows/pipeline.py` calls those in order.

The modules `economy`, `feedback` and `projection` need xarray, which is slow to import. They are
imported only for a study that has an economy.
"""
