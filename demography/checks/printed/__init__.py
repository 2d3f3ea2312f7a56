"""General rules that find the faults of printed tables."""
