"""Tables of edges or events.

`roles` decides what each column means, with the names that `headings` knows. For a text file,
`layout` finds the header and the delimiter first; `frames` stands for the tables of other
libraries. `columns` parses a column as numbers, dates or names, and `_name_table` numbers the
names.
"""
