"""Rows of cells, from text, workbooks, arrays and DataFrames."""
