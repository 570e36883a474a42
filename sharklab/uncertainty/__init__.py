"""Distributions, correlated draws and summaries. Nothing here is about sharks."""
