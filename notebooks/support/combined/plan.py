"""The block diagrams of notebook 07."""

from ecgqlib import plot
from support.diagram import arrow, box, canvas, chain


def draw_plan() -> None:
    """Draw the steps of the small detector, from the leads to one probability."""
    ax = canvas(2.9, "The small detector: the same model judges every lead")
    pooling = box(ax, 6.35, 1.3, "step 3\npooling", width=1.1, color=plot.THRESHOLD)
    # For each lead: the height of its row, and where its arrow enters the pooling box.
    rows = {"lead I": (2.1, pooling.top), "lead V6": (0.5, pooling.bottom)}
    for name, (y, entry) in rows.items():
        features = box(ax, 2.2, y, "step 1\nfour features", width=1.3, color=plot.DERIVED)
        model = box(ax, 4.0, y, "step 2\nlogistic model", width=1.4, color=plot.GOOD)
        lead = box(ax, 0.65, y, name, width=0.9)
        chain(ax, lead, features, model)
        arrow(ax, model.right, (pooling.x, y), entry, label="this lead's risk")
    ax.text(2.2, 1.3, "and ten more leads", ha="center", va="center", size=9)
    ax.text(4.0, 1.3, "step 4 fits\nits five weights", ha="center", va="center", size=9)
    probability = box(ax, 8.1, 1.3, "probability of\nacceptable", width=1.4)
    chain(ax, pooling, probability)


def draw_shipped_plan() -> None:
    """Draw the parts of the shipped detector: its features, its three models and its rules."""
    ax = canvas(3.7, "The shipped detector, on each window of 10 s")
    leads = box(ax, 0.6, 2.25, "any\nleads", width=0.8)
    features = box(ax, 2.05, 2.25, "more features\nof each lead", width=1.3, color=plot.DERIVED)
    pooling = box(ax, 6.35, 2.25, "pooling", width=1.0, color=plot.THRESHOLD)
    # For each model: the height of its row, and where its arrow enters the pooling box.
    questions = {
        "does it spoil the record?": (2.9, pooling.top),
        "has it a heartbeat?": (2.25, pooling.left),
        "may it be a sick heart?": (1.6, pooling.bottom),
    }
    for question, (y, entry) in questions.items():
        model = box(ax, 4.35, y, question, width=2.0, height=0.45, color=plot.GOOD)
        arrow(ax, features.right, (3.0, features.y), (3.0, y), model.left)
        if y == pooling.y:
            arrow(ax, model.right, entry)
        else:
            arrow(ax, model.right, (pooling.x, y), entry)
    probability = box(ax, 8.1, 2.25, "probability of\nacceptable", width=1.4)
    chain(ax, pooling, probability)

    rules = box(ax, 4.35, 0.6, "which fault, when, and\nare two wires swapped?", width=2.0)
    chain(ax, leads, features)
    arrow(ax, leads.bottom, (leads.x, rules.y), rules.left)
    findings = box(ax, 8.1, 0.6, "findings:\nwhat to fix", width=1.4)
    chain(ax, rules, findings)
