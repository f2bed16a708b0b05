"""unittest, and the parts that nose2, absltest and Django build on."""
