"""Tables of edges or events.

`roles` decides what each column means. `columns` parses a column as numbers, dates or names, and
`_name_table` numbers the names.
"""
