"""One module for each rule: read its files, call the library, write its files.

A step returns the facts that later steps need. `job` stores them, with the step's warnings, as its notes.
"""
