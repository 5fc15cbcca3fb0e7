"""The kernels of branch-cut-and-price. In them the depot is vertex 0, and the stops are 1 to n."""
