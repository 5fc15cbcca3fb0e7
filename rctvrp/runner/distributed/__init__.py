"""Workers on Ray. Import any module but `cluster` only after `cluster.connect`."""
