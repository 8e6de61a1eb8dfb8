"""Read a config, check it, and work out the files of its run."""
