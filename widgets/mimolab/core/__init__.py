"""The exact computations. Nothing here draws or depends on Jupyter."""
