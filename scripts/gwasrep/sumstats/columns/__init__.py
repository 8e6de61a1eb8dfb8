"""Which column of a study plays which role, and on what scale."""
