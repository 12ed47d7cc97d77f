"""All reading and writing: users' files in, artifacts between stages, the warehouse out.

`study_file` and `surveys` read what users bring. `artifacts` holds what stages make, `history`
says which run needs which, and `garbage` frees the rest. `warehouse` builds and queries the DuckDB
file, and `output` guards the folder that it is published in. Import the module that you need:
together they load more libraries than any one command uses.
"""
