"""What is not known exactly: distributions, life histories, their replicates and summaries."""
