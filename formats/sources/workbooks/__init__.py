"""Read spreadsheet files: libraries give the values, and the sheets' XML gives hidden rows and merged cells."""
