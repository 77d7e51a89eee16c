"""Real and simulated recordings: the Challenge 2011 sets, noise, other devices, a simulator.

A student might read these files:

- ``_heart.py``: `simulate` makes a clean twelve-lead ECG.
- ``_faults.py``: `add_fault` puts a known fault into a record.
- ``_simulated_cohort.py``: `simulate_cohort` makes labelled records from those two.
- ``_cohort.py``: `Cohort` holds records and their labels. It uses ``_own_labels.py`` and
  ``_summary.py``.
- ``_noise.py``: `Noise` gives recorded noise without a heartbeat.
- ``_snr.py``: `add_noise` adds noise at a given signal-to-noise ratio.
- ``_recordings.py``: `Recordings` holds the single-lead ECGs of a handheld or a wearable device.
- ``_simulated_devices.py`` simulates those two devices.

The other files only find, download, check and cache the data. No lesson needs them:

- The data sets: ``_catalogue.py`` lists them. ``_challenge.py``, ``_holter.py``, ``_handheld.py``
  and ``_wearable.py`` parse them, with ``_labels.py``, ``_label_tables.py``, ``_wfdb.py`` and
  ``_packing.py``. ``_stand_in.py`` replaces the Challenge's when they are missing.
- Loading: ``_store.py`` is the place to start. It uses ``_settings.py``, ``_sources.py``
  and ``_cache.py``.
- Downloading: ``_download.py`` is the place to start. It uses ``_hosts.py``, ``_servers.py``,
  ``_transfer.py``, ``_request.py`` and ``_download_bar.py``.
"""

from ecgqlib.datasets._challenge import load_challenge
from ecgqlib.datasets._cohort import Cohort
from ecgqlib.datasets._faults import Fault, add_fault
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.datasets._noise import Noise
from ecgqlib.datasets._recordings import Recordings
from ecgqlib.datasets._simulated_cohort import simulate_cohort
from ecgqlib.datasets._snr import add_noise

__all__ = [
    "Cohort",
    "Fault",
    "Heart",
    "Noise",
    "Recordings",
    "add_fault",
    "add_noise",
    "load_challenge",
    "simulate",
    "simulate_cohort",
]
