"""From a study's file to one tidy table; the panel; the join."""
