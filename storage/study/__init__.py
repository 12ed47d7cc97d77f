"""Reading a study, and writing the YAML files that a study can name.

`study_file` makes a validated study, from YAML (`yaml_tree`) or from Python (`python_values`), and
finds its files. `tax_file` and `scenario_file` write taxes and scenarios for users to edit.
"""
