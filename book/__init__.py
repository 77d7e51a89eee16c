"""The website: the committed notebooks and docs as a book, made by Sphinx and MyST-NB."""
