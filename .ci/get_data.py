"""Fill the cache with every data set. It fails if one is missing, and simulates nothing."""

import sys

from ecgqlib import ECGError
from ecgqlib.datasets import _catalogue

try:
    sys.exit(_catalogue.explanation(_catalogue.missing().values()) or None)
except ECGError as error:
    sys.exit(str(error))
except KeyboardInterrupt:
    sys.exit("Stopped. Run this again to continue the download.")
