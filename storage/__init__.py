"""All reading and writing of files.

What users bring is read by `study` (study files and Python values), `surveys` and `economy`, all on
top of `tabular`, which knows the file types. `files` finds and hashes those files. `cache` holds
what the stages make, `warehouse` builds and queries the DuckDB file, and `writers` saves exports.

Import the module that you need: together they load more libraries than any one command uses.
"""
