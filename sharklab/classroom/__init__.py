"""What a notebook shows: comparisons with the print, plots, explorers, exercises and reports."""
