"""Pictures and sliders. For the notebooks; names here may change."""
