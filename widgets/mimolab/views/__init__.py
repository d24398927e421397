"""Values and results as LaTeX, HTML and matplotlib figures. Nothing here needs widgets."""
