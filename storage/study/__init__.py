"""Reading and writing study files, tax files and scenario files."""
