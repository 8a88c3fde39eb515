"""`python -m ptgl`."""

import sys

from ptgl.tools.cli import main

sys.exit(main())
