"""The ways in which a process starts the runtime. It alone wires the other packages together."""
