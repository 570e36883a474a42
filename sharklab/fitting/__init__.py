"""From raw data to parameters: ageing, growth, maturity and catch curves."""
