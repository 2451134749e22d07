"""Reads the two logs, however they were saved, into batches of integers.

source -> csv_file | parquet_file | paper_file -> decode -> validate -> sort, feed -> logs
"""
