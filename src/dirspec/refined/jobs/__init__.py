"""The objective `span`: parts that run side by side, as jobs."""
