"""What the spatial model adds to the native sampler: effects that are shared with neighbours."""
