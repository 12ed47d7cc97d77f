"""Readers of file types: delimited text, workbooks, typed files and archives."""
