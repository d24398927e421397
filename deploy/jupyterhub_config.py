"""A JupyterHub for a class on one machine. See docs/deployment.md.

Learners are the members of a Unix group. Each gets a server of their own, under their own account,
with a copy of the lessons. Put a web server with HTTPS in front of port 8000.
"""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821

c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:8081"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:8001"
c.PAMAuthenticator.allowed_groups = {"mimolab"}

# Copy the lessons that are missing, never over a learner's own, and then start the server.
start = 'mimolab lessons lessons --copy-only; exec jupyterhub-singleuser "$@"'
c.Spawner.cmd = ["sh", "-c", start, "sh"]
c.Spawner.default_url = "/lab/tree/lessons/00-tour.ipynb"
c.Spawner.args = [
    "--VoilaConfiguration.template=mimolab",
    "--ServerApp.kernel_websocket_connection_class=mimolab.connection.PromptConnection",
    # Each lesson has a kernel. End those that have had no tab and no work for 15 minutes.
    "--MappingKernelManager.cull_idle_timeout=900",
    "--MappingKernelManager.cull_interval=60",
]
c.Spawner.environment = {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), "/usr/local/bin", os.defpath]),
    "OPENBLAS_NUM_THREADS": "1",
}
# A whole class logs in at once.
c.Spawner.http_timeout = 120

# Stop a learner's server after an idle hour. Their files stay.
c.JupyterHub.services = [
    {
        "name": "idle-culler",
        "command": [sys.executable, "-m", "jupyterhub_idle_culler", "--timeout=3600"],
    }
]
c.JupyterHub.load_roles = [
    {
        "name": "idle-culler",
        "services": ["idle-culler"],
        "scopes": ["list:users", "read:users:activity", "read:servers", "delete:servers"],
    }
]
