"""Running fits: on this machine or a cluster, and each only once."""
