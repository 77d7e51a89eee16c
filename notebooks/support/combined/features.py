"""The shipped detector's features in words, and one lead's sum."""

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
    **{
        f"power at {band} Hz": "the log of that band's share of the power"
        for band in ("0 to 2", "2 to 4", "4 to 7", "7 to 12", "12 to 20", "20 to 40")
    },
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
MODELS = ["spoils", "no heartbeat", "rhythm"]


def feature_table(record: eq.Record) -> object:
    """The ideas in view, and every feature folded away."""
    lead = _sums(record, record.leads[0]).drop("constant")
    table = lead[["idea"]].assign(meaning=lead.index.map(MEANINGS))
    table[MODELS] = lead[MODELS].notna().map(lambda used: "✓" * used)
    table = table.rename_axis(None)
    firsts = [list(table["idea"]).index(idea) for idea in table["idea"].unique()[:-1]]
    return eq.notebook.fold(table, f"The other {len(table) - len(firsts)}", headlines=firsts)


def worked_lead(sums: pd.DataFrame, largest: int = 6) -> pd.DataFrame:
    """The features that add most to a lead's log-odds of spoiling the record, and the total."""
    added = sums["spoils"].dropna().drop("constant").sort_values(ascending=False)
    rows = {"constant": ["where a faultless lead starts", "", sums["spoils"]["constant"]]}
    for name in added.index[:largest]:
        rows[name] = [MEANINGS[name], f"{sums['value'][name]:z.2f}", added[name]]
    rows[f"the other {len(added) - largest}"] = ["", "", added.iloc[largest:].sum()]
    rows["log-odds"] = ["the total", "", sums["spoils"].sum()]
    return pd.DataFrame.from_dict(rows, "index", columns=["meaning", "value", "adds"]).round(1)


def _sums(record: eq.Record, lead: str) -> pd.DataFrame:
    return pd.DataFrame(eq.methods.combined.explain(record).loc[lead])
