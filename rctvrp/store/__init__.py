"""The Parquet tables of results."""
