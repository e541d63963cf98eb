"""Small helpers that know nothing of graphs.

`extras` imports the optional libraries, and `files` writes a file whole or not at all. `threads`
runs ``n_jobs``, and `warn` points a warning at the caller. `arrays` has the array types, and
`wording` the phrases that messages share.
"""
