"""A faster copy of `sisr` for plain problems, which evaluates eight insertions at once."""
