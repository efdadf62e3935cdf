"""The experiments of the paper. `make paper` runs __main__.py."""
