"""The tables that the paper prints, lead by lead."""

import pandas as pd

LEADS = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"]

# The mean correlation of the acceptable records with each matrix, and the p of the difference.
TABLE_3 = pd.DataFrame(
    {
        "quasi-inverse": [0.667, 0.922, 0.537, 0.586, 0.839, 0.865, 0.538, 0.902],
        "direct": [0.773, 0.945, 0.874, 0.773, 0.851, 0.885, 0.868, 0.909],
        "p": ["<0.001", "<0.01", "<0.001", "<0.001", "0.156", "0.031", "<0.001", "0.208"],
    },
    index=LEADS,
)

# The cut-offs.
TABLE_4 = [-0.97, 0.61, -0.1, -0.5, 0, -0.95, -0.9, 0.37]

# How often a lead fits better before the left arm and leg are swapped than after.
TABLE_5 = pd.DataFrame(
    {
        "paper, set A, %": [55.2, 44.6, 57.3, 71.6, 46.4, 42.4, 41.4, 43.5],
        "paper, hospital set, %": [66.1, 54.4, 75.6, 70.6, 67.8, 52.2, 51.1, 46.1],
    },
    index=LEADS,
)
