"""One module for each rule: read its files, call the library, write its files.

A step returns the facts that later steps need. `job` stores them, with the step's warnings, as its notes.
"""

import gc

# Most jobs are short and spend their time importing, where collecting garbage finds none and costs a fifth.
gc.set_threshold(200_000)
