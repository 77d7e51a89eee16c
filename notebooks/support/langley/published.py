"""The results that the paper prints. Scores are percentages of set A."""

SCORE_ALONE = {
    "flat line": 76.2,
    "saturation": 80.9,
    "baseline drift": 61.3,
    "low amplitude": 75.6,
    "high amplitude": 74.1,
    "steep slope": 77.5,
}
SCORE_TOGETHER = 91.4
SET_B_REJECTED = 181
SET_B_SCORE = 85.7
PACED_RECORD = "1833468"
