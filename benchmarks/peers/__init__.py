"""Other solvers. Each brings its own copy of HiGHS, so a process imports only one of them."""
