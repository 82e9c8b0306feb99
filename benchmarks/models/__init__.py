"""The integer programs that the peers are given."""
