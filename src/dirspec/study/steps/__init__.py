"""What the rules call: a function for each rule, named like it."""
