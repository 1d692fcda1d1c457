L: 30
relax: 200
steps: 100
replicas: 6
seed: 1
