"""The solution of a recognised model as a schedule: a table and a chart."""
