"""How a population changes: life tables, matrices, stages, two sexes, and fishing."""
