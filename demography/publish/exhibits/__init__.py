"""What a chapter shows: charts, tables, computed sentences and the explorer."""
