"""All reading and writing: users' files in, artifacts between stages, the warehouse out.

`study_file` and `surveys` read what users bring, `artifacts` holds what stages make, and
`warehouse` publishes and queries the DuckDB file. Import the module that you need: together they
load more libraries than any one command uses.
"""
