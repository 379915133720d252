"""Tables, intervals and verdicts: data frames in, data frames out."""
