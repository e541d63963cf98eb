"""Clusterings that stay up to date under edits; ``docs/internals.md`` maps the modules."""
