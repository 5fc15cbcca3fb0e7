"""The methods, each a `Search`, and the registry that names them."""
