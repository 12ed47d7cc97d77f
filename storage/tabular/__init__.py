"""Reading a user's table, whatever kind of file it is in.

`sheet` is the way in: it picks the reader by the file's content, and gives checked columns. Each of
`delimited`, `workbooks` and `typed_files` reads one family of files into `cells`. `archives`
unpacks, `text` decodes, `numbers` parses, and `data_frames` makes a file of a frame in memory.
`blanks` says which cells are missing, and `labels` names the codes of a labelled column.
"""
