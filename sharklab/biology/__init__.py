"""How an individual grows and dies: growth curves, length and weight, natural mortality."""
