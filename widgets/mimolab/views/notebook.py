latex = plot = None
