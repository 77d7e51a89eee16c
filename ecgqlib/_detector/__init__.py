"""Our own detector."""

from ecgqlib._detector.gaps import SHORTEST_TURN_S
from ecgqlib._detector.heartbeat import shows_heartbeat
from ecgqlib._detector.log_odds_table import log_odds_table
from ecgqlib._detector.windows import assess_samples

__all__ = ["SHORTEST_TURN_S", "assess_samples", "log_odds_table", "shows_heartbeat"]
