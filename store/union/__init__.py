"""The union catalogue: its sources, their runs and the harvested records."""
