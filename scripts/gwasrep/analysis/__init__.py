"""From the joined table to loci and a verdict. Each stage is a function from values to values."""
