"""A study's figures. Each function draws one from the `Results`."""
