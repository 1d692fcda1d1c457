from pdlib.runs.cluster import on_cluster
