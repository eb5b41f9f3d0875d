"""Hand-written commands, one a module: a docstring for its help, `add_arguments(parser)` and `run(arguments)`."""
