"""The results that the paper prints."""

MIN_ZETA = 0.8  # the lowest score that is kept
SENSITIVITY_PERCENT = 86
SPECIFICITY_PERCENT = 91

# The records of set A with each label, as the paper's section III counts them.
ACCEPTABLE_RECORDS = 775
UNACCEPTABLE_RECORDS = 223

# The constant leads in acceptable records: the recording, the channel, and its value in counts.
TABLE_1 = {
    ("1968453", 11, -16000),
    ("2080991", 7, 0),
    ("2151032", 8, -15996),
    ("2536401", 8, -16000),
    ("2537839", 10, -16000),
    ("2883516", 9, -15992),
}
