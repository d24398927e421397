"""Open on the tour, give Voila mimolab's page, and end kernels that have lost their tabs."""

c = get_config()  # noqa: F821
c.LabApp.default_url = "/lab/tree/lessons/00-tour.ipynb"
c.VoilaConfiguration.template = "mimolab"
c.ServerApp.kernel_websocket_connection_class = "mimolab.connection.PromptConnection"
c.MappingKernelManager.cull_idle_timeout = 900
