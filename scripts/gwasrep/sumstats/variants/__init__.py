"""Which variant a row is: its identity, its alleles, and its repeats."""
