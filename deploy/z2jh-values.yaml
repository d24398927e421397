# Values for the Zero to JupyterHub chart, for a class of 300. They have not been run on a cluster.
# Add your image, your login and HTTPS. docs/deployment.md derives the figures.
singleuser:
  # Copy the lessons that are missing, never over a learner's own, and then start the server.
  cmd:
    - sh
    - -c
    - mimolab lessons lessons --copy-only; exec jupyterhub-singleuser "$@"
    - sh
    - --VoilaConfiguration.template=mimolab
    - --ServerApp.kernel_websocket_connection_class=mimolab.connection.PromptConnection
    - --MappingKernelManager.cull_idle_timeout=900
    - --MappingKernelManager.cull_interval=60
  defaultUrl: /lab/tree/lessons/00-tour.ipynb
  extraEnv:
    OPENBLAS_NUM_THREADS: "1"
  memory:
    guarantee: 768M
    limit: 2G
  cpu:
    guarantee: 0.1
    limit: 1
  storage:
    capacity: 1Gi

cull:
  enabled: true
  timeout: 3600
