"""The methods: tables in, tables out, and no file touched.

`harmonise` repairs surveys, `impute` matches them, `tax` moves prices and households, and
`distribution` summarises the result. `synthetic` makes the demo's surveys.
"""
