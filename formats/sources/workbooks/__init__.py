"""Spreadsheet files: libraries read the values, and the sheets' XML tells what the values leave out."""
