"""A module for each rule, named like the rule."""
