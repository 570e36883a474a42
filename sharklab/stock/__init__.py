"""One stock: its life history, the rates at age that follow from it, and its replicates."""
