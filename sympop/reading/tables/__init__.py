"""Models in tables: delimited text, workbooks and data frames."""
