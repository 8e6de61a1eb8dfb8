import sys

from gwasrep.cli import main

sys.exit(main())
