"""The messages between the runtime and the adapter. Their types are in `protocol.pyi`, which only mypy reads.

So use them only in annotations, as `protocol.Name`. No process then pays for them.
"""
