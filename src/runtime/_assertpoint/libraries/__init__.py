"""What we know of other libraries, one module each. `known` finds them all."""
