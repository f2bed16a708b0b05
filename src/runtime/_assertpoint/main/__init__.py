"""The ways in which a process starts the runtime. Only this package wires the other packages together."""
