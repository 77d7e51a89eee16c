"""Code that only the notebooks need: long figures, published numbers and the exercises' checks.

It uses only public names of ecgqlib, so you may read and change it like the notebooks.
"""
