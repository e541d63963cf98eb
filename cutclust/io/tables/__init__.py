"""Columns and their roles."""
