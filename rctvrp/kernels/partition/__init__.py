"""Set partitioning: a pool of routes, their duals, and a beam search that combines them."""
