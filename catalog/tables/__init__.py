"""The schemas of the tables that whopays reads and writes."""
