"""Open on the tour, and end the kernels of gallery tabs that have been closed."""

c = get_config()  # noqa: F821
c.LabApp.default_url = "/lab/tree/lessons/00-tour.ipynb"
c.MappingKernelManager.cull_idle_timeout = 900
