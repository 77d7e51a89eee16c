"""What the paper prints about its recordings, and its table I."""

import pandas as pd

RECORDS = 4751
DURATION_S = 25
FS_HZ = 500
COUNT_MV = 10 / 4096  # one step of the converter, which has 12 bits over ±5 mV

MARKED_RECORDS = 150  # those that the authors marked, for table I
TABLE_1 = pd.DataFrame(
    {"mean %": [98, 97, 89, 98], "SD %": [10, 19, 20, 14], "N": [112, 141, 114, 143]},
    index=["positive predictivity", "negative predictivity", "sensitivity", "specificity"],
)
