"""The lessons: comparing with the print, checking exercises, and copying and running the notebooks."""
