"""Reports: one self-contained HTML page for whatever `--out` left in a folder."""
