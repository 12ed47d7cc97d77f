"""The study file's schema, with one module for each part of it.

`schema` has the study and its countries, and `scenario` a reform. `validation` makes a study from
plain values, or says what is wrong with them. Every mapping of the file is a class that builds on
`sections`, and `values` parses the rates, changes and codes in it. Shocks and demand systems keep
their keys in their own modules, and `extensible` takes those from the registries.
"""
