"""The results that the paper prints. A score is an accuracy in percent."""

# On set A, for each rule alone and for all six together.
SCORE_ALONE = {
    "flat line": 76.2,
    "saturation": 80.9,
    "baseline drift": 61.3,
    "low amplitude": 75.6,
    "high amplitude": 74.1,
    "steep slope": 77.5,
}
SCORE_TOGETHER = 91.4

SET_B_REJECTED = 181  # of 500 records
SET_B_SCORE = 85.7

PACED_RECORD = "1833468"  # figure 2, which the paper's program keeps
