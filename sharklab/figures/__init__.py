"""What matplotlib draws: charts, the life-cycle graph and the report."""
