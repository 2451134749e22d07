"""Cells become fields: which column is which, and batches of integers.

log -> part -> skips, furniture, commands -> decoder -> numbers, ids, times -> validate
"""
