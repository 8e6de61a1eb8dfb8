"""Which genome build positions are on, and lifting them to another."""
