"""Tables of the shipped detector's features: what each means, and what it adds for one lead."""

import pandas as pd

import ecgqlib as eq

MEANINGS = {
    "flat share": "the share of the time at one value",
    "lifeless share": "the share in stretches of 2 s that hardly move",
    "lost share": "the share that is flat, far off or drowned",
    "no calm stretch": "1 minus the longest share that is not lost",
    "small": "minus the log of a usual beat's height",
    "small QRS": "minus the log of a usual peak in the QRS band",
    "quiet seconds": "minus the log of a quiet second's range",
    "never quiet": "the log of the quietest second's range",
    "largest swing": "the log of the wildest second's range",
    "uneven": "the log of the wildest range over a beat's height",
    "baseline steps": "the log of how far the baseline moves in 0.25 s",
    "baseline steps / QRS": "the log of the baseline's steps over the QRS peak",
    "slow waves / QRS": "the log of the whole wave's height over the QRS peak",
    "hiss / QRS": "the log of the usual strength above 40 Hz, over the QRS peak",
    "loudest hiss": "the log of the greatest strength above 40 Hz",
    "hum / QRS": "the log of the strength at 50 and 60 Hz, over the QRS peak",
    "floor / QRS": "the log of the QRS band between beats, over its peak",
    "ripple / QRS": "the log of the wave's change in 50 ms, over the QRS peak",
    "no peaks": "high when the QRS band is evenly busy",
    "lone peaks": "high when a few tall peaks rule the QRS band",
    "no peaks in the wave": "high when the whole wave is evenly busy",
    "unlike beats": "the log of 1 minus the beats' correlation with their average",
    "odd beats": "the share of QRS complexes unlike their average",
    "few clean beats": "minus the number of well-matched beats a second",
    "unequal beats": "how much the beats' heights vary",
    "steps, not beats": "how far a beat ends from where it began",
    "many beats": "beats a second",
    "few beats": "minus the beats a second",
    "unsteady beat": "minus how well the QRS band repeats at a heart's rate",
    "out of step": "minus its correlation with the other leads",
    "power at 0 to 2 Hz": "the log of that band's share of the power",
    "power at 2 to 4 Hz": "the log of that band's share of the power",
    "power at 4 to 7 Hz": "the log of that band's share of the power",
    "power at 7 to 12 Hz": "the log of that band's share of the power",
    "power at 12 to 20 Hz": "the log of that band's share of the power",
    "power at 20 to 40 Hz": "the log of that band's share of the power",
    "main frequency": "the log of the strongest frequency",
    "narrow": "the share of the power in the strongest 1 Hz",
    "impure": "the log of the share that is outside one pure tone",
    "never repeats": "high when no delay makes the wave match itself",
    "half a cycle on": "−1 when a delay of 0.1 to 0.3 s turns the wave over",
    "lopsided": "high when the wave reaches further to one side",
    "steeper one way": "high when it rises and falls at different speeds",
    "never rests": "its slope in calmer moments, beside its usual slope",
    "hiss / wave": "the log of the strength above 40 Hz, over the wave's",
    "steady": "a quiet second's range over the wildest's",
    "baseline / wave": "the log of the baseline's wander, over the wave's strength",
    "no heartbeat": "the answer of the heartbeat model",
}
MODELS = ["spoils", "no heartbeat", "rhythm"]  # the columns of `explain`, one for each model


def feature_table(record: eq.Record) -> object:
    """List the shipped detector's features, with their meanings and the models that use them.

    Parameters
    ----------
    record : Record
        Any ECG that the detector can judge. Only the names of its features are used.

    Returns
    -------
    object
        A table for Jupyter to show. It has the first feature of each group, and the other
        features appear when you click.
    """
    sums = pd.DataFrame(eq.methods.combined.explain(record).loc[record.leads[0]])
    features = sums.drop("constant").rename_axis(None)
    table = features[["idea"]].assign(meaning=features.index.map(MEANINGS))
    for model in MODELS:
        table[model] = ["✓" if is_used else "" for is_used in features[model].notna()]

    group_of_row = list(table["idea"])
    groups = table["idea"].unique()[:-1]  # the last holds only the heartbeat model's answer
    first_rows = [group_of_row.index(group) for group in groups]
    summary = f"The other {len(table) - len(first_rows)}"
    return eq.notebook.fold(table, summary, headlines=first_rows)


def worked_lead(sums: pd.DataFrame, largest: int = 6) -> pd.DataFrame:
    """Show how the features of one lead add up to the log-odds of its risk.

    Parameters
    ----------
    sums : DataFrame
        One lead's rows of `eq.methods.combined.explain`.
    largest : int, optional
        How many features get a row of their own. They are those that add most.

    Returns
    -------
    DataFrame
        Rows for the constant, those features, all the other features together, and the total.
        The columns give a feature's meaning, its value, and what it adds to the log-odds.
    """
    log_odds = sums["spoils"]
    added = log_odds.dropna().drop("constant").sort_values(ascending=False)
    rows = {"constant": ["where a faultless lead starts", "", log_odds["constant"]]}
    for name in added.index[:largest]:
        rows[name] = [MEANINGS[name], f"{sums['value'][name]:z.2f}", added[name]]
    rows[f"the other {len(added) - largest}"] = ["", "", added.iloc[largest:].sum()]
    rows["log-odds"] = ["the total", "", log_odds.sum()]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["meaning", "value", "adds"])
    return table.round(1)
