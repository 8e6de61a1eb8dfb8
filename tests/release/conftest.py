collect_ignore_glob = ["program_*.py"]  # they run only in a stored folder
