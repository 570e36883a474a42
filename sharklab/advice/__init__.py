"""Advice on fishing, with the replicates' uncertainty carried through: limits, projections and reference points."""
