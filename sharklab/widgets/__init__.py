"""What ipywidgets shows: explorers, the file picker and the form."""
