L: 32
steps: 256
replicas: 3
