"""What is known without a search: bounds, proofs of infeasibility, and tiny optima."""
